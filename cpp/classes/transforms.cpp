// Classes that are read off the principal pivot transforms of a matrix.
#include <numeric>

#include "classes/labels.hpp"

namespace extremal::classes {
namespace {

// Calls `fails` on the transform of each nonsingular principal submatrix, until it is true. Row k
// and column k are always complementary. `fails` must be true wherever a zero on the diagonal has
// a nonzero in its column, on an unpivoted row, opposite a zero in its row.
template <class Test>
bool some_transform(Tableau& tableau, IndexSet open, const Test& fails, Control& control) {
  control.poll();
  if (fails(tableau)) return true;
  Tableau next;
  for (IndexSet earlier; const int k : open) {
    if (tableau.sign(k, k) != 0) {
      next.pivot_from(tableau, k, k);
      if (some_transform(next, earlier, fails, control)) return true;
    } else {
      // A nonsingular set that holds k also holds some j with a nonzero in column k.
      IndexSet rest = earlier;
      for (const int j : earlier) {
        if (tableau.sign(j, k) == 0) continue;
        std::erase(rest, j);
        next.pivot_from(tableau, j, k);
        next.pivot(k, j);
        if (some_transform(next, rest, fails, control)) return true;
      }
    }
    earlier.push_back(k);
  }
  return false;
}

template <class Test>
void walk_transforms(PackedView matrix, const Test& fails, Control& control) {
  Tableau tableau(matrix);
  IndexSet all(matrix.columns);
  std::iota(all.begin(), all.end(), 0);
  some_transform(tableau, all, fails, control);
}

}  // namespace

// A matrix is column sufficient if the 2 x 2 principal submatrices of all its transforms are:
// Cottle and Guu, "Two characterizations of sufficient matrices".
IntegerVector find_sign_reversal(PackedView matrix, Control& control) {
  const int order = matrix.columns;
  IntegerVector x;
  const auto fails = [&](const Tableau& tableau) {
    for (int i = 0; i < order && x.empty(); ++i) {
      if (tableau.sign(i, i) < 0) x = column_point(tableau, i, order);
      for (int j = 0; j < order && x.empty() && tableau.sign(i, i) == 0; ++j) {
        if (tableau.sign(j, i) != 0 && tableau.sign(i, j) != -tableau.sign(j, i)) {
          x = outweighing_point(tableau, i, j, order);
        }
      }
    }
    return !x.empty();
  };
  walk_transforms(matrix, fails, control);
  return x;
}

// Supersets of dependent columns are dependent, so only the least singular sets need a look.
IndexSet find_inadequate_set(PackedView matrix, Control& control) {
  const int order = matrix.columns;
  IndexSet set;
  const auto fails = [&](const Tableau& tableau) {
    const auto is_pivoted = [&](int k) { return tableau.row_labels[k] >= order; };
    for (int i = 0; i < order; ++i) {
      if (is_pivoted(i) || tableau.sign(i, i) > 0) continue;
      bool independent = false;
      for (int j = 0; j < order; ++j) independent |= !is_pivoted(j) && tableau.sign(j, i) != 0;
      if (!independent) continue;
      for (int j = 0; j < order; ++j) {
        if (j == i || is_pivoted(j)) set.push_back(j);
      }
      return true;
    }
    return false;
  };
  walk_transforms(matrix, fails, control);
  return set;
}

}  // namespace extremal::classes
