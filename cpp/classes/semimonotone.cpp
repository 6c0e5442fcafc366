// Semimonotone matrices, by a walk over supports.
//
// On a least support where Mx < 0 (or Mx <= 0) is possible, Mx + t 1 = 0 has just one solution up
// to scale, and it has x > 0 and t > 0 (t >= 0): any other would lead to a smaller support.
#include "classes/labels.hpp"

namespace extremal::classes {
namespace {

// The tableau of w = Mx + t 1, in which the w of each chosen index is held at zero. The live
// columns are t and the chosen x. A chosen w waits, as a row, while it is zero in all of them.
struct Node {
  Tableau tableau;
  IndexSet open, waiting, live;
};

class SemimonotoneSearch {
 public:
  SemimonotoneSearch(int order, bool stop_at_zero, Control& control)
      : order_(order), stop_at_zero_(stop_at_zero), control_(control) {}

  Failures run(PackedView matrix) {
    Node root{Tableau(matrix), {}, {}, {t_label()}};
    root.tableau.add_column(IntegerVector(order_, 1), t_label());
    for (int k = 0; k < order_; ++k) root.open.push_back(k);
    search(root);
    return found_;
  }

 private:
  int t_label() const { return 2 * order_; }
  bool is_done() const {
    return !found_.negative.empty() || (stop_at_zero_ && !found_.zero.empty());
  }

  void search(Node& node) {
    if (node.waiting.empty()) examine(node);
    while (!is_done()) {
      control_.poll();
      close_hopeless(node);
      const int k = branching_index(node);
      if (k == Tableau::kNone) return;
      Node with = node;
      choose(with, k);
      close(node, k);
      search(with);
    }
  }

  void close(Node& node, int k) const {
    Tableau& tableau = node.tableau;
    tableau.drop_row(position_of(tableau.row_labels, k));
    tableau.drop_column(position_of(tableau.column_labels, order_ + k));
    std::erase(node.open, k);
  }

  // An index cannot join if x_k > 0 keeps w_k from zero.
  void close_hopeless(Node& node) const {
    const Tableau& tableau = node.tableau;
    for (size_t place = 0; place < node.open.size();) {
      const int k = node.open[place++], row = position_of(tableau.row_labels, k);
      const int own = tableau.sign(row, position_of(tableau.column_labels, order_ + k));
      if (own == 0 || count_in_row(tableau, row, -own) > 0) continue;
      control_.poll();
      close(node, k);
      place = 0;
    }
  }

  // Each basic variable needs a column that raises it. Serve the one with the fewest.
  int branching_index(const Node& node) const {
    const Tableau& tableau = node.tableau;
    if (node.open.empty() || node.waiting.size() > node.open.size()) return Tableau::kNone;
    int best = node.open[0], fewest = order_ + 2;
    for (int i = 0; i < tableau.rows(); ++i) {
      const int label = tableau.row_labels[i];
      // t may stay at zero, until a zero has been found.
      if (label < order_ || (label == t_label() && found_.zero.empty())) continue;
      const int count = count_in_row(tableau, i, 1);
      if (count == 0) return Tableau::kNone;
      if (count >= fewest) continue;
      for (const int k : node.open) {
        if (tableau.sign(i, position_of(tableau.column_labels, order_ + k)) > 0) {
          best = k, fewest = count;
          break;
        }
      }
    }
    return best;
  }

  void choose(Node& node, int k) const {
    std::erase(node.open, k);
    node.waiting.push_back(k);
    node.live.push_back(order_ + k);
    while (eliminate_one(node)) {
    }
  }

  static bool eliminate_one(Node& node) {
    Tableau& tableau = node.tableau;
    for (const int k : node.waiting) {
      for (const int label : node.live) {
        const int row = position_of(tableau.row_labels, k);
        const int column = position_of(tableau.column_labels, label);
        if (tableau.sign(row, column) == 0) continue;
        tableau.pivot(row, column);
        tableau.drop_column(column);
        std::erase(node.waiting, k);
        std::erase(node.live, label);
        return true;
      }
    }
    return false;
  }

  // With no row waiting one column is live, and it is the solution.
  void examine(const Node& node) {
    const Tableau& tableau = node.tableau;
    const int column = position_of(tableau.column_labels, node.live[0]);
    bool has_x = node.live[0] != t_label(), has_t = !has_x;
    for (int i = 0; i < tableau.rows(); ++i) {
      const int label = tableau.row_labels[i], sign = tableau.sign(i, column);
      if (label < order_ || sign == 0) continue;
      if (sign < 0) return;
      (label == t_label() ? has_t : has_x) = true;
    }
    if (has_x) (has_t ? found_.negative : found_.zero) = column_point(tableau, column, order_);
  }

  int order_;
  bool stop_at_zero_;
  Control& control_;
  Failures found_;
};

}  // namespace

Failures search_semimonotone(PackedView matrix, bool stop_at_zero, Control& control) {
  return SemimonotoneSearch(matrix.columns, stop_at_zero, control).run(matrix);
}

}  // namespace extremal::classes
