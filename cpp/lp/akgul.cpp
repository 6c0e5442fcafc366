#include "lp/akgul.hpp"

#include <climits>

#include "arithmetic/linear_algebra.hpp"
#include "arithmetic/tableau.hpp"

namespace extremal {
namespace {

using Vector = std::vector<Integer>;
constexpr int kNone = Tableau::kNone, kObjective = INT_MIN;

Vector column_of(PackedView matrix) {
  Vector result(matrix.rows);
  for (size_t i = 0; i < matrix.rows; ++i) result[i] = matrix.at(i, 0);
  return result;
}

// Returns the gcd that it divided by, or 0.
Integer divide_by_gcd(Vector& values) {
  Integer divisor;
  for (const Integer& value : values) divisor = gcd(divisor, value);
  if (divisor.sign() == 0) return divisor;
  for (Integer& value : values) value.divide_exactly(divisor);
  return divisor;
}

// The slacks in terms of the coordinates still free, and a point that need not be basic. A pivot
// makes a slack zero for good and solves for one coordinate, whose label is ~index. The point is
// kept apart since its numbers may be far longer than the tableau's.
class Walk {
 public:
  Walk(PackedView rows, Control& control) : tableau(rows), size_(rows.columns), control_(&control) {
    for (int j = 0; j < size_; ++j) tableau.column_labels[j] = ~j;
  }

  // The point must lie where the slacks pivoted so far are zero. `slacks` has the rows' values.
  void place(const Vector& point, const Vector& slacks) {
    start_ = point;
    values_.resize(tableau.rows());
    const Integer denominator = tableau.denominator();
    for (int i = 0; i < tableau.rows(); ++i) {
      const int label = tableau.row_labels[i];
      values_[i] = denominator * (label >= 0 ? slacks[label] : point[~label]);
    }
  }

  // Solves for a coordinate in a row that is zero at the point, unless the row depends on others.
  void fix(int row) {
    int column = tableau.columns() - 1;
    while (column >= 0 && tableau.sign(row, column) == 0) --column;
    if (column >= 0) pivot(row, column);
  }

  // The slack that first falls to zero as the coordinate moves in this direction, or kNone.
  int blocking_row(int column, int direction) const {
    int best = kNone;
    Integer best_rate, rate, difference;
    for (int i = 0; i < tableau.rows(); ++i) {
      if (tableau.row_labels[i] < 0 || tableau.sign(i, column) != -direction) continue;
      if (values_[i].sign() == 0) return i;
      load(rate, tableau.entry(i, column), tableau.width());
      if (best != kNone) {
        difference = values_[i] * best_rate;
        difference.subtract_product(values_[best], rate);
        if (difference.sign() != direction) continue;
      }
      best = i, best_rate = rate;
    }
    return best;
  }
  int blocking_row(int column) const {
    const int row = blocking_row(column, -1);
    return row != kNone ? row : blocking_row(column, 1);
  }

  // Moves the column's coordinate until the row is zero. The last column takes its place.
  void move(int row, int column) {
    const int sign = tableau.sign(row, column);
    const Integer denominator = tableau.denominator(), size = tableau.at(row, column) * sign;
    const Integer step = values_[row] * sign;
    Integer rate;
    if (step.sign() != 0 || size != denominator) {
      for (int i = 0; i < tableau.rows(); ++i) {
        load(rate, tableau.entry(i, column), tableau.width());
        values_[i] *= size;
        values_[i].subtract_product(rate, step);
        values_[i].divide_exactly(denominator);
      }
    }
    values_[row] = start_[~tableau.column_labels[column]] * size - step;
    pivot(row, column);
  }

  Vector point() const {
    Vector result(size_);
    for (int label : tableau.column_labels) result[~label] = start_[~label] * tableau.denominator();
    for (int i = 0; i < tableau.rows(); ++i) {
      if (is_coordinate(i)) result[~tableau.row_labels[i]] = values_[i];
    }
    divide_by_gcd(result);
    return result;
  }

  Vector edge(int column, int direction) const {
    Vector result(size_);
    result[~tableau.column_labels[column]] = tableau.denominator() * direction;
    for (int i = 0; i < tableau.rows(); ++i) {
      if (is_coordinate(i)) result[~tableau.row_labels[i]] = tableau.at(i, column) * direction;
    }
    divide_by_gcd(result);
    return result;
  }

  Tableau tableau;
  long pivots = 0;

 private:
  bool is_coordinate(int row) const {
    return tableau.row_labels[row] < 0 && tableau.row_labels[row] != kObjective;
  }

  void pivot(int row, int column) {
    control_->poll();
    tableau.pivot(row, column);
    tableau.drop_column(column);
    ++pivots;
  }

  int size_;
  Control* control_;
  Vector start_, values_;  // the values are numerators over the tableau's denominator
};

Vector values_at(PackedView rows, const Vector& vector, Control& control) {
  Packed packed(0, rows.columns);
  packed.append_row(vector);
  return column_of(multiply_transposed(rows, packed, control));
}

// An extreme ray of the face of a pointed cone that `walk` is confined to. One coordinate that is
// not zero stays fixed, so the walk cannot end at the apex. That is the denominator if it can be.
Vector extreme_ray(Walk walk, const Vector& point, const Vector& slacks, long& pivots) {
  walk.place(point, slacks);
  walk.pivots = 0;
  int kept = 0;
  while (point[~walk.tableau.column_labels[kept]].sign() == 0) ++kept;
  const int label = walk.tableau.column_labels[kept];
  for (int column = walk.tableau.columns() - 1; column >= 0; --column) {
    if (column != kept) walk.move(walk.blocking_row(column), column);
  }
  pivots += walk.pivots;
  return walk.edge(0, point[~label].sign());
}

}  // namespace

VertexWalk find_vertex(PackedView rows, int equations, PackedView point, PackedView objective,
                       bool stay_in_face, Control& control) {
  const int count = static_cast<int>(rows.rows);
  Packed matrix(rows);
  matrix.append(objective);
  const Vector start = column_of(transposed(point)), slacks = values_at(matrix, start, control);
  Walk walk(matrix, control);
  for (int i = 0; i < count; ++i) {
    if (i < equations || (stay_in_face && slacks[i].sign() == 0)) walk.fix(i);
  }
  walk.place(start, slacks);
  walk.tableau.row_labels[count] = kObjective;

  VertexWalk result{Packed(0, rows.columns), Packed(0, rows.columns), Packed(0, rows.columns)};
  // Column 0 is the denominator.
  for (int column = walk.tableau.columns() - 1; column > 0 && result.ray.rows() == 0; --column) {
    const int downhill = -walk.tableau.sign(count, column);
    const int row = downhill ? walk.blocking_row(column, downhill) : walk.blocking_row(column);
    if (row != kNone) {
      walk.move(row, column);
    } else if (downhill) {
      result.ray.append_row(walk.edge(column, downhill));
    } else {
      result.lines.append_row(walk.edge(column, 1));
    }
  }
  result.point.append_row(walk.point());
  result.pivots = walk.pivots;
  return result;
}

// In homogeneous coordinates vertices and rays are alike: take away as much of an extreme ray of
// the point's face as leaves the rest in the cone. The rest lies in a smaller face.
Decomposition decompose(PackedView rows, PackedView point, Control& control) {
  Decomposition result{Packed(0, rows.columns), Packed(0, 2)};
  Vector rest = column_of(transposed(point)), slacks = values_at(rows, rest, control);
  Integer scale = 1, scale_denominator = 1;  // what remains of the point is this multiple of `rest`
  Walk face(rows, control);
  for (;;) {
    for (size_t i = 0; i < rows.rows; ++i) {
      if (slacks[i].sign() == 0 && face.tableau.row_labels[i] >= 0) face.fix(static_cast<int>(i));
    }
    const Vector ray = extreme_ray(face, rest, slacks, result.pivots);
    const Vector rates = values_at(rows, ray, control);
    int first = kNone;
    for (int i = 0; i < static_cast<int>(rates.size()); ++i) {
      if (rates[i].sign() == 0) continue;
      if (first == kNone || slacks[i] * rates[first] < slacks[first] * rates[i]) first = i;
    }
    const Integer slack = slacks[first], rate = rates[first];
    scale_denominator *= rate;
    result.generators.append_row(ray);
    result.weights.append_row({scale_denominator, scale * slack});

    for (size_t j = 0; j < rest.size(); ++j) rest[j] = rest[j] * rate - ray[j] * slack;
    const Integer divisor = divide_by_gcd(rest);
    if (divisor.sign() == 0) break;
    for (size_t i = 0; i < slacks.size(); ++i) {
      slacks[i] = slacks[i] * rate - rates[i] * slack;
      slacks[i].divide_exactly(divisor);
    }
    scale *= divisor;
    const Integer common = gcd(scale, scale_denominator);
    scale.divide_exactly(common), scale_denominator.divide_exactly(common);
    control.found = result.generators.rows();
  }
  result.pivots += face.pivots;
  return result;
}

}  // namespace extremal
