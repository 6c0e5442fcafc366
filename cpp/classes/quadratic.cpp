// The sign of x'Ax, for every x and for x >= 0.
#include "classes/labels.hpp"

namespace extremal::classes {
namespace {

// Walks the positive definite principal submatrices. That finds the two things that can go wrong
// (Cottle, Habetler and Lemke, "On classes of copositive matrices"): a zero x >= 0 of least
// support, or a least set that is not copositive. If no such zero has a negative entry in Ax, all
// proper subsets of either set are positive definite, and the set has an x > 0 for which Ax is
// zero on it, but for one entry <= 0 that can be put at any index.
//
// A tableau has a column x_k and a row w_k for each open index, and a row x_i for each chosen one.
class CopositiveSearch {
 public:
  CopositiveSearch(PackedView matrix, bool stop_at_zero, Control& control)
      : matrix_(matrix), order_(matrix.columns), stop_at_zero_(stop_at_zero), control_(control) {}

  Failures run() {
    Tableau tableau(matrix_);
    search(tableau);
    return found_;
  }

 private:
  bool is_done() const {
    return !found_.negative.empty() || (stop_at_zero_ && !found_.zero.empty());
  }

  int row_of(const Tableau& tableau, int column) const {
    return position_of(tableau.row_labels, tableau.column_labels[column] - order_);
  }

  void close(Tableau& tableau, int column) const {
    tableau.drop_row(row_of(tableau, column));
    tableau.drop_column(column);
  }

  void search(Tableau& tableau) {
    Tableau next;
    while (true) {
      close_hopeless(tableau);
      const int column = branching_column(tableau);
      if (is_done() || column == Tableau::kNone) return;
      next.pivot_from(tableau, row_of(tableau, column), column);
      next.drop_column(column);
      close(tableau, column);
      search(next);
    }
  }

  // An index ends the set if its pivot is not positive, and cannot join if w_k must be positive.
  void close_hopeless(Tableau& tableau) {
    for (int before = -1; before != tableau.columns();) {
      before = tableau.columns();
      for (int column = before - 1; column >= 0 && !is_done(); --column) {
        const int row = row_of(tableau, column), pivot = tableau.sign(row, column);
        if (pivot <= 0) examine(tableau, column, pivot);
        if (pivot > 0 && count_in_row(tableau, row, -1) > 0) continue;
        control_.poll();
        close(tableau, column);
      }
    }
    control_.poll();
  }

  // Each chosen x_i needs a column that raises it. Serve the one with the fewest.
  int branching_column(const Tableau& tableau) const {
    if (tableau.columns() == 0) return Tableau::kNone;
    int neediest = Tableau::kNone, fewest = order_;
    for (int i = 0; i < tableau.rows(); ++i) {
      if (tableau.row_labels[i] < order_) continue;
      if (const int count = count_in_row(tableau, i, 1); count < fewest) {
        fewest = count, neediest = i;
      }
    }
    if (fewest == 0) return Tableau::kNone;
    if (neediest == Tableau::kNone) return 0;
    int best = 0;
    for (int j = 1; j < tableau.columns(); ++j) {
      if (compare(tableau.entry(neediest, j), tableau.entry(neediest, best), tableau.width()) > 0) {
        best = j;
      }
    }
    return best;
  }

  void examine(const Tableau& tableau, int column, int pivot) {
    for (int i = 0; i < tableau.rows(); ++i) {
      if (tableau.row_labels[i] >= order_ && tableau.sign(i, column) < 0) return;
    }
    IntegerVector x = column_point(tableau, column, order_);
    if (pivot < 0) {
      found_.negative = x;
      return;
    }
    if (found_.zero.empty()) found_.zero = x;
    for (int i = 0; i < order_; ++i) {
      Integer slope;
      for (int j = 0; j < order_; ++j) {
        if (x[j].sign()) slope.add_product(matrix_.at(i, j), x[j]);
      }
      if (slope.sign() && found_.zero_outside_kernel.empty()) found_.zero_outside_kernel = x;
      if (slope.sign() < 0) {
        // At t x + s e_i the form is s (2 t slope + s a_ii).
        for (Integer& entry : x) entry *= absolute(matrix_.at(i, i)) + 1;
        x[i] -= slope;
        found_.negative = x;
        return;
      }
    }
  }

  PackedView matrix_;
  int order_;
  bool stop_at_zero_;
  Control& control_;
  Failures found_;
};

}  // namespace

Failures search_copositive(PackedView symmetric, bool stop_at_zero, Control& control) {
  return CopositiveSearch(symmetric, stop_at_zero, control).run();
}

// Symmetric elimination, from the last index down.
Failures search_definite(PackedView symmetric, Control& control) {
  const int order = symmetric.columns;
  Tableau tableau(symmetric);
  Failures found;
  for (int k = order - 1; k >= 0 && found.negative.empty(); --k) {
    control.poll();
    const int pivot = tableau.sign(k, k);
    if (pivot > 0) tableau.pivot(k, k);
    if (pivot < 0) found.negative = column_point(tableau, k, order);
    if (pivot == 0) found.zero = column_point(tableau, k, order);
    for (int j = 0; j < k && pivot == 0 && found.negative.empty(); ++j) {
      if (tableau.sign(j, k) != 0) found.negative = outweighing_point(tableau, k, j, order);
    }
    tableau.drop_column(k);
  }
  return found;
}

}  // namespace extremal::classes
