#include "quadratic/survey.hpp"

#include <numeric>

#include "quadratic/dictionary.hpp"

namespace extremal::quadratic {

Packed extreme_points(PackedView rows, PackedView functions, Control& control) {
  const int n = rows.columns - 1;
  std::vector<int> row_labels(rows.rows), column_labels{Dictionary::kConstant};
  std::iota(row_labels.begin(), row_labels.end(), 0);
  for (int j = 0; j < n; ++j) column_labels.push_back(Dictionary::free_label(j));
  row_labels.resize(rows.rows + functions.rows, Dictionary::kObjective);
  Packed matrix(rows);
  matrix.append(functions);

  Dictionary dictionary(matrix, row_labels, column_labels, control);
  Packed points(0, n + 1);
  if (!dictionary.make_feasible()) return points;
  for (size_t k = 0; k < 2 * functions.rows; ++k) {
    const int row = static_cast<int>(rows.rows + k / 2);
    const bool bounded = dictionary.minimise(row).optimal;
    points.append_row(bounded ? dictionary.point(n) : std::vector<Integer>(n + 1));
    dictionary.negate_row(row);
  }
  return points;
}

}  // namespace extremal::quadratic
