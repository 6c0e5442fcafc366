#include "complementary/lemke_howson.hpp"

#include "arithmetic/tableau.hpp"

namespace extremal::complementary {
namespace {

// One player's polytope. The tableau's labels stay as they were at the origin, rows below
// columns, so the whole path has one lexicographic perturbation and cannot cycle.
class Polytope {
 public:
  // The game's labels of its rows and of its coordinates run on from the two given.
  Polytope(PackedView rows, int first_row_label, int first_coordinate_label)
      : tableau_(rows), first_row_(first_row_label), first_coordinate_(first_coordinate_label) {
    tableau_.column_labels[0] = -1;
  }

  // Leaves the facet with this label, and returns the label of the facet that it runs into.
  int move_off(int label) {
    int column = 1;
    while (game_label(tableau_.column_labels[column]) != label) ++column;
    tableau_.pivot(tableau_.ratio_test(column, 0), column);
    return game_label(tableau_.column_labels[column]);
  }

  Packed vertex() const {
    Packed point(1, tableau_.columns());
    point.set(0, 0, tableau_.denominator());
    for (int i = 0; i < tableau_.rows(); ++i) {
      const int column = tableau_.row_labels[i] - tableau_.rows();
      if (column > 0) point.set(0, column, tableau_.at(i, 0));
    }
    return point;
  }

 private:
  int game_label(int own) const {
    return own < tableau_.rows() ? first_row_ + own : first_coordinate_ + own - tableau_.rows() - 1;
  }

  Tableau tableau_;
  int first_row_, first_coordinate_;
};

}  // namespace

std::optional<PathEnd> lemke_howson(PackedView x_rows, PackedView y_rows, int label,
                                    uint64_t max_pivots, Control& control) {
  const int m = x_rows.columns - 1;
  Polytope polytopes[] = {{x_rows, m, 0}, {y_rows, 0, m}};
  int side = label >= m, duplicate = label;
  for (uint64_t pivots = 1; pivots <= max_pivots; ++pivots, side ^= 1) {
    control.poll();
    duplicate = polytopes[side].move_off(duplicate);
    if (duplicate == label) return PathEnd{polytopes[0].vertex(), polytopes[1].vertex(), pivots};
  }
  return std::nullopt;
}

}  // namespace extremal::complementary
