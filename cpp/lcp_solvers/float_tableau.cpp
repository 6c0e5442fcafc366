#include "lcp_solvers/float_tableau.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace extremal {
namespace {

constexpr double kNoise = 1e-12;
// Of rows that tie, one whose pivot is this much smaller than another's is passed over.
constexpr double kSmallPivot = 1e-6;
// All columns catch up when the record is this long, which bounds its memory and their work.
constexpr size_t kMaxSteps = 1024;

}  // namespace

FloatTableau::FloatTableau(const double* entries, int rows, int columns, Control& control)
    : row_labels(rows),
      column_labels(columns),
      control_(control),
      rows_(rows),
      entries_(static_cast<size_t>(rows) * columns),
      noise_(columns),
      applied_(columns) {
  std::iota(row_labels.begin(), row_labels.end(), 0);
  std::iota(column_labels.begin(), column_labels.end(), rows);
  const size_t height = rows, width = columns;
  for (size_t j = 0; j < width; ++j) {
    for (size_t i = 0; i < height; ++i) entries_[j * height + i] = entries[i * width + j];
    measure(j);
  }
}

void FloatTableau::measure(int column) {
  const double* values = &entries_[static_cast<size_t>(column) * rows_];
  double largest = 0;
  for (int i = 0; i < rows_; ++i) largest = std::max(largest, std::abs(values[i]));
  noise_[column] = kNoise * largest;
}

double* FloatTableau::current(int column) {
  double* __restrict values = &entries_[static_cast<size_t>(column) * rows_];
  if (applied_[column] == steps_.size()) return values;
  control_.poll();
  for (size_t k = applied_[column]; k < steps_.size(); ++k) {
    const double factor = values[pivot_rows_[k]];
    if (factor == 0) continue;
    values[pivot_rows_[k]] = 0;
    const double* __restrict step = steps_[k].data();
    for (int i = 0; i < rows_; ++i) values[i] += factor * step[i];
  }
  applied_[column] = steps_.size();
  measure(column);
  return values;
}

int FloatTableau::sign(int row, int column) {
  const double value = at(row, column);
  return (value > noise_[column]) - (value < -noise_[column]);
}

int FloatTableau::minor_sign(int i, int k, int j, int l) {
  const double first = at(i, j) * at(k, l), second = at(i, l) * at(k, j);
  const double noise = kNoise * (std::abs(first) + std::abs(second));
  return (first - second > noise) - (first - second < -noise);
}

void FloatTableau::pivot(int row, int column) {
  double* values = current(column);
  const double inverse = 1 / values[row];
  for (int i = 0; i < rows_; ++i) values[i] *= inverse;
  values[row] = inverse;
  measure(column);
  std::vector<double>& step = steps_.emplace_back(values, values + rows_);
  for (double& value : step) value = -value;
  pivot_rows_.push_back(row);
  applied_[column] = steps_.size();
  std::swap(row_labels[row], column_labels[column]);

  if (steps_.size() < kMaxSteps) return;
  for (int j = 0; j < columns(); ++j) current(j);
  steps_.clear();
  pivot_rows_.clear();
  std::fill(applied_.begin(), applied_.end(), 0);
}

// Keeps the rows i whose sign * T[i][numerators] / -T[i][column] is least, to within the noise.
void FloatTableau::keep_least_ratios(std::vector<int>& rows, int column, int numerators, int sign) {
  const double *rates = current(column), *values = current(numerators);
  double bound = INFINITY;
  for (int i : rows) bound = std::min(bound, (sign * values[i] + noise_[numerators]) / -rates[i]);
  std::erase_if(rows, [&](int i) { return sign * values[i] / -rates[i] > bound; });
}

int FloatTableau::ratio_test(int column, int constant_column, int preferred) {
  std::vector<int> tied;
  double* constants = current(constant_column);
  for (int i = 0; i < rows_; ++i) {
    if (row_labels[i] < 0) continue;
    constants[i] = std::max(constants[i], 0.0);  // a negative one is rounding error
    if (sign(i, column) < 0) tied.push_back(i);
  }
  keep_least_ratios(tied, column, constant_column, 1);
  if (tied.empty()) return kNone;
  if (std::find(tied.begin(), tied.end(), preferred) != tied.end()) return preferred;
  const double* rates = current(column);
  double steepest = 0;
  for (int i : tied) steepest = std::min(steepest, rates[i]);
  std::erase_if(tied, [&](int i) { return rates[i] > kSmallPivot * steepest; });
  return tied.size() == 1 ? tied[0] : break_tie(tied, column);
}

// By the same perturbation as in `Tableau::ratio_test`.
int FloatTableau::break_tie(std::vector<int>& tied, int column) {
  std::vector<int> order(columns());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int j) { return column_labels[j]; });
  std::ranges::sort(tied, {}, [&](int i) { return -row_labels[i]; });
  for (int j : order) {
    if (column_labels[j] < 0 || j == column) continue;
    while (tied.size() > 1 && row_labels[tied.back()] < column_labels[j]) tied.pop_back();
    if (tied.size() == 1) break;
    keep_least_ratios(tied, column, j, -1);
  }
  return tied[0];
}

}  // namespace extremal
