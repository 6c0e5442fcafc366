#include "lp/row_signs.hpp"

#include <cmath>

#include "arithmetic/rows.hpp"

namespace extremal {

void RowSigns::add(PackedView rows, bool equations) {
  const int n = rows.columns;
  scratch_.resize(n);
  for (size_t i = 0; i < rows.rows; ++i) {
    const int bits = row_bits(rows.row(i), n, rows.width);
    bits_ = std::max(bits_, bits);
    exact_.append_row(rows.row(i), rows.width, bits);
    is_equation_.push_back(equations);
    approximate_row(scratch_.data(), rows.row(i), n, rows.width, bits);
    double squares = 1e-200;
    for (int j = 0; j < n; ++j) rounded_[j].push_back(scratch_[j]);
    for (int j = 1; j < n; ++j) squares += scratch_[j] * scratch_[j];
    // An equation never leaves the basis, so it is best brought in early.
    weights_.push_back((equations ? 1e6 : 1) / std::sqrt(squares));
  }
}

void RowSigns::estimate(PackedView vector) {
  const int n = vector.columns;
  const size_t count = exact_.rows();
  scratch_.resize(n);
  approximate_row(scratch_.data(), vector.row(0), n, vector.width, vector.bits());
  values_.assign(count, 0);
  double* const values = values_.data();
  double size = 0;
  for (int j = 0; j < n; ++j) {
    const double x = scratch_[j];
    if (x == 0) continue;
    size += std::abs(x);
    const double* const column = rounded_[j].data();
    for (size_t i = 0; i < count; ++i) values[i] += x * column[i];
  }
  // Each factor is within 2^-50 of its true value, relatively, or within 2^-890; and each of the
  // 2n operations adds at most 2^-53 of `size`.
  error_ = size * (n + 16) * 0x1p-51 + 0x1p-800;
}

int RowSigns::sign(int row, PackedView vector) const {
  return dot_sign(vector.row(0), vector.width, exact_.row(row), exact_.width(), vector.columns);
}

int RowSigns::violated_row(PackedView vector, const std::vector<char>& skipped) {
  estimate(vector);
  const int count = static_cast<int>(values_.size());
  int farthest = kNone;
  double distance = 0;
  for (int i = 0; i < count; ++i) {
    const double violation = is_equation_[i] ? std::abs(values_[i]) : -values_[i];
    if (violation * weights_[i] > distance && violation > error_ && !skipped[i]) {
      distance = violation * weights_[i];
      farthest = i;
    }
  }
  if (farthest != kNone) return farthest;
  for (int i = 0; i < count; ++i) {
    if (skipped[i] || (values_[i] > error_ && !is_equation_[i])) continue;
    const int exact = sign(i, vector);
    if (exact < 0 || (exact > 0 && is_equation_[i])) return i;
  }
  return kNone;
}

void RowSigns::mark_slack_rows(PackedView vector, std::vector<char>& marks) const {
  for (size_t i = 0; i < values_.size(); ++i) {
    if (!marks[i]) marks[i] = values_[i] > error_ || sign(static_cast<int>(i), vector) != 0;
  }
}

void RowSigns::append_zero_rows(PackedView vector, std::vector<int>& out) {
  estimate(vector);
  for (int i = 0; i < static_cast<int>(values_.size()); ++i) {
    if (std::abs(values_[i]) <= error_ && sign(i, vector) == 0) out.push_back(i);
  }
}

}  // namespace extremal
