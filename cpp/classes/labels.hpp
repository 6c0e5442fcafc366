// Reading a tableau that began as w = Mx, with w_i labelled i and x_i labelled order + i.
#pragma once

#include <algorithm>

#include "arithmetic/tableau.hpp"
#include "classes/searches.hpp"

namespace extremal::classes {

inline int position_of(const std::vector<int>& labels, int label) {
  return static_cast<int>(std::find(labels.begin(), labels.end(), label) - labels.begin());
}

// Adds to x a multiple of the point at which one column's variable alone is not zero.
inline void add_column_point(IntegerVector& x, const Tableau& tableau, int column,
                             const Integer& weight) {
  const int order = static_cast<int>(x.size());
  const auto is_x = [&](int label) { return order <= label && label < 2 * order; };
  if (const int label = tableau.column_labels[column]; is_x(label)) {
    x[label - order].add_product(weight, tableau.denominator());
  }
  for (int i = 0; i < tableau.rows(); ++i) {
    if (const int label = tableau.row_labels[i]; is_x(label)) {
      x[label - order].add_product(weight, tableau.at(i, column));
    }
  }
}

inline IntegerVector column_point(const Tableau& tableau, int column, int order) {
  IntegerVector x(order);
  add_column_point(x, tableau, column, 1);
  return x;
}

inline int count_in_row(const Tableau& tableau, int row, int sign) {
  int count = 0;
  for (int j = 0; j < tableau.columns(); ++j) count += tableau.sign(row, j) == sign;
  return count;
}

inline Integer absolute(const Integer& value) { return value.sign() < 0 ? -value : value; }

// A point with x_i w_i = 0 and x_j w_j < 0 or the like, from a tableau whose entry (i, i) is zero
// and whose entry (j, i) is not: column i is weighted until it outweighs the entry (j, j).
inline IntegerVector outweighing_point(const Tableau& tableau, int i, int j, int order) {
  const Integer coupling = tableau.at(j, i);
  IntegerVector x(order);
  add_column_point(x, tableau, j, absolute(coupling));
  add_column_point(x, tableau, i, (absolute(tableau.at(j, j)) + 1) * -coupling.sign());
  return x;
}

}  // namespace extremal::classes
