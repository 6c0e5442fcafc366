#include "quadratic/dictionary.hpp"

#include <algorithm>
#include <climits>
#include <cmath>

namespace extremal::quadratic {
namespace {

// Forcing breaks lexicographic feasibility, so a run of this many idle pivots turns to Bland's
// rule.
constexpr int kIdlePivots = 100;
// Labels from here upwards park the rows that are not yet satisfied.
constexpr int kParked = INT_MIN;

int position(const std::vector<int>& labels, int label) {
  const auto found = std::find(labels.begin(), labels.end(), label);
  return found == labels.end() ? Tableau::kNone : static_cast<int>(found - labels.begin());
}

}  // namespace

Dictionary::Dictionary(PackedView matrix, std::vector<int> rows, std::vector<int> columns,
                       Control& control)
    : Tableau(matrix), control_(&control) {
  row_labels = std::move(rows);
  column_labels = std::move(columns);
}

int Dictionary::row_of(int label) const { return position(row_labels, label); }
int Dictionary::column_of(int label) const { return position(column_labels, label); }

std::vector<Integer> Dictionary::point(int count) const {
  std::vector<Integer> result(count + 1);
  result[0] = denominator();
  for (int i = 0; i < rows(); ++i) {
    const int j = row_labels[i] < kParked / 2 ? -1 : free_label(row_labels[i]);
    if (j >= 0 && j < count) result[j + 1] = at(i, 0);
  }
  return result;
}

void Dictionary::exchange(int row, int column) {
  control_->poll();
  pivot(row, column);
  work += 500 + 1.5 * rows() * columns() * width() * width();
}

// The squared length of an edge for each unit that it lowers the row: the steepest edge is least.
double Dictionary::relative_length(int row, int column) const {
  const int scale = bits_of(entry(row, column), width());
  double sum = 0;
  for (int i = 0; i < rows(); ++i) {
    if (row_labels[i] >= 0) sum += std::pow(approximate(entry(i, column), width(), scale), 2);
  }
  return sum / std::pow(approximate(entry(row, column), width(), scale), 2);
}

int Dictionary::improving_column(int row, bool lowest_label) const {
  int best = kNone;
  double best_score = 0;
  for (int j = 1; j < columns(); ++j) {
    if (column_labels[j] < 0 || sign(row, j) >= 0) continue;
    const double score = lowest_label ? column_labels[j] : relative_length(row, j);
    if (best == kNone || score < best_score) best = j, best_score = score;
  }
  return best;
}

int Dictionary::nonzero_column(int row) const {
  for (int j = columns() - 1; j > 0; --j) {
    if (sign(row, j) != 0) return j;
  }
  return kNone;
}

Dictionary::Ending Dictionary::minimise(int row, const std::function<bool()>& enough) {
  const int label = row_labels[row];
  for (int idle = 0; row_labels[row] == label && !(enough && enough());) {
    const bool bland = idle > kIdlePivots;
    const int column = improving_column(row, bland);
    if (column == kNone) return {true, kNone};
    int leaving = ratio_test(column, 0, row);
    if (leaving == kNone) return {false, column};
    idle = sign(leaving, 0) == 0 ? idle + 1 : 0;
    for (int i = 0; bland && idle && i < rows(); ++i) {
      const bool blocks = row_labels[i] >= 0 && sign(i, 0) == 0 && sign(i, column) < 0;
      if (blocks && row_labels[i] < row_labels[leaving]) leaving = i;
    }
    exchange(leaving, column);
  }
  return {};
}

bool Dictionary::force_zero(int label) {
  if (const int row = row_of(label); row != kNone) {
    if (sign(row, 0) == 0) return remove_equation(row);
    if (minimise(row).optimal) return false;
  }
  drop_column(column_of(label));
  return true;
}

bool Dictionary::remove_equation(int row) {
  const int column = nonzero_column(row);
  if (column != kNone) {
    exchange(row, column);
    drop_column(column);
    return true;
  }
  if (sign(row, 0) != 0) return false;
  drop_row(row);
  return true;
}

// A negative variable rises to zero as its negative falls to zero.
bool Dictionary::satisfy(int row, int label) {
  row_labels[row] = label;
  if (sign(row, 0) >= 0) return true;
  negate_row(row);
  if (minimise(row).optimal) return false;
  negate_column(column_of(label));
  return true;
}

bool Dictionary::make_feasible() {
  for (int j = 1; j < columns(); ++j) {
    for (int i = 0; i < rows() && column_labels[j] < 0; ++i) {
      if (row_labels[i] >= 0 && sign(i, j) != 0) exchange(i, j);
    }
  }
  for (int row; (row = row_of(kEquation)) != kNone;) {
    if (!remove_equation(row)) return false;
  }
  std::vector<int> parked;
  for (int i = 0; i < rows(); ++i) {
    if (row_labels[i] < 0 || sign(i, 0) >= 0) continue;
    row_labels[i] += kParked;
    parked.push_back(i);
  }
  for (int i : parked) {
    if (!satisfy(i, row_labels[i] - kParked)) return false;
  }
  return true;
}

}  // namespace extremal::quadratic
