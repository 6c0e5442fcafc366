#include "complementary/float_face.hpp"

#include <cmath>
#include <cstring>

#include "complementary/distance.hpp"

namespace extremal::complementary {
namespace {

constexpr int kNone = -1;
constexpr double kTolerance = 1e-9;
// With entries and multipliers in these ranges, no product in a proof overflows or underflows.
constexpr int kMaxBits = 300;
constexpr double kLeastMultiplier = 0x1p-400, kGreatestMultiplier = 0x1p400;

// Compilers do not vectorise a floating-point maximum or sum by themselves.
using Lanes = double __attribute__((vector_size(16)));
constexpr size_t kPadding = 4;

Lanes load_lanes(const double* from) {
  Lanes lanes;
  std::memcpy(&lanes, from, sizeof lanes);
  return lanes;
}

Lanes least(Lanes a, Lanes b) { return a < b ? a : b; }

double least_product(const double* x, const double* y, size_t count) {
  Lanes low{}, high{};
  for (size_t i = 0; i < count; i += kPadding) {
    low = least(low, load_lanes(x + i) * load_lanes(y + i));
    high = least(high, load_lanes(x + i + 2) * load_lanes(y + i + 2));
  }
  low = least(low, high);
  return std::min(low[0], low[1]);
}

double sum_of_products(const double* x, const double* y, size_t count) {
  Lanes low{}, high{};
  for (size_t i = 0; i < count; i += kPadding) {
    low += load_lanes(x + i) * load_lanes(y + i);
    high += load_lanes(x + i + 2) * load_lanes(y + i + 2);
  }
  low += high;
  return low[0] + low[1];
}

void add_multiple(double* __restrict out, double factor, const double* __restrict x, size_t count) {
  for (size_t i = 0; i < count; i += kPadding) {
    for (size_t k = 0; k < kPadding; ++k) out[i + k] += factor * x[i + k];
  }
}

// Zeros, valid until this thread's next call with the same `kUse`.
template <int kUse>
double* scratch(size_t count) {
  thread_local std::vector<double> storage;
  storage.assign(count, 0);
  return storage.data();
}

int position(const std::vector<int>& variables, int variable) {
  return static_cast<int>(std::find(variables.begin(), variables.end(), variable) -
                          variables.begin());
}

// Scales by a power of two, which is exact, so that the largest magnitude is near 1.
void equilibrate(double* entries, size_t count, size_t step, size_t first) {
  double largest = 0;
  for (size_t k = first; k < count; ++k) largest = std::max(largest, std::abs(entries[k * step]));
  if (largest == 0) return;
  const double factor = power_of_two(-std::ilogb(largest) - 1);
  for (size_t k = 0; k < count; ++k) entries[k * step] *= factor;
}

}  // namespace

bool RoundedBlock::suits(const Block& block) { return block.matrix.view().bits() <= kMaxBits; }

RoundedBlock::RoundedBlock(const Block& block)
    : block_(&block), columns_(block.matrix.columns()), entries_(block.matrix.rows() * columns_) {
  const Packed& matrix = block.matrix;
  if (matrix.rows() == 0) return;
  for (size_t i = 0; i < matrix.rows(); ++i) {
    double* row = &entries_[i * columns_];
    for (size_t j = 0; j < columns_; ++j) row[j] = approximate(matrix.entry(i, j), matrix.width());
    equilibrate(row, columns_, 1, 1);
  }
  for (size_t j = 0; j < columns_; ++j) equilibrate(&entries_[j], matrix.rows(), columns_, 0);
}

bool RoundedBlock::refutes(const double* y, const States& states) const {
  const size_t rows = block_->row_variables.size();
  double* __restrict const sums = scratch<0>(2 * columns_);
  double* __restrict const sizes = sums + columns_;
  for (size_t i = 0; i < rows; ++i) {
    const double weight = y[i];
    if (!(std::abs(weight) < kGreatestMultiplier)) return false;
    // Leaving a row out is the same as giving it the multiplier 0.
    if (std::abs(weight) < kLeastMultiplier) continue;
    if (weight > 0 && states[block_->row_variables[i]] != State::kZero) continue;
    const double* row = &entries_[i * columns_];
    for (size_t j = 0; j < columns_; ++j) {
      sums[j] += weight * row[j];
      sizes[j] += std::abs(weight * row[j]);
    }
  }
  // Each entry has a relative error below 2^-50, and each product and sum adds one of 2^-53.
  // This is twice their total, which covers the terms of higher order and the test's own rounding.
  const double error = static_cast<double>(rows + 8) * 0x1p-52;
  for (size_t j = 1; j < columns_; ++j) {
    if (sums[j] < error * sizes[j] && states[block_->column_variables[j]] != State::kZero) {
      return false;
    }
  }
  return sums[0] > error * sizes[0];
}

bool FloatFace::start(const RoundedBlock& rounded, const States& states,
                      const std::vector<char>& is_basic, Control& control) {
  rounded_ = &rounded;
  basic_ = rounded.block().row_variables;
  nonbasic_ = rounded.block().column_variables;
  live_ = columns();
  stride_ = (basic_.size() + kPadding - 1) / kPadding * kPadding;
  entries_.assign(stride_ * columns(), 0);
  for (int j = 0; j < columns(); ++j) {
    for (int i = 0; i < rows(); ++i) column(j)[i] = rounded.at(i, j);
  }
  for (int j = 1; j < columns(); ++j) {
    if (!is_basic[nonbasic_[j]]) continue;
    control.poll();
    int row = kNone;
    for (int i = 0; i < rows(); ++i) {
      if (is_basic[basic_[i]]) continue;
      if (row == kNone || std::abs(column(j)[i]) > std::abs(column(j)[row])) row = i;
    }
    if (row == kNone || !(std::abs(column(j)[row]) > kTolerance)) return false;
    pivot(row, j);
  }
  for (int j = live_ - 1; j > 0; --j) {
    if (states[nonbasic_[j]] == State::kZero) drop_column(j);
  }
  return true;
}

bool FloatFace::drop_if_nonbasic(int variable) {
  const int j = position(nonbasic_, variable);
  if (j >= live_) return false;
  drop_column(j);
  return true;
}

Outcome FloatFace::force_zero(int variable, const States& states, Control& control) {
  if (drop_if_nonbasic(variable)) return Outcome::kFeasible;
  const int row = position(basic_, variable);
  // Nothing here prevents cycling, so a long run is left to exact arithmetic.
  for (int pivots = 1; pivots < 20 + 4 * (rows() + live_); ++pivots) {
    if (pivots % 8 == 0) control.poll();
    const bool arrived = column(0)[row] < kTolerance;
    const Step step = arrived ? Step{row, largest_in_row(row)} : best_step(row);
    if (step.column == kNone) {
      // A row that vanishes on the whole face can stay where it is.
      if (arrived) return Outcome::kFeasible;
      return proves_positive(row, states) ? Outcome::kEmpty : Outcome::kUnsure;
    }
    if (column(0)[step.row] < kTolerance) column(0)[step.row] = 0;
    pivot(step.row, step.column);
    if (step.row == row) {
      drop_column(step.column);
      return Outcome::kFeasible;
    }
  }
  return Outcome::kUnsure;
}

// The pivot that lowers the row's variable most.
FloatFace::Step FloatFace::best_step(int row) const {
  double* const inverse = scratch<1>(stride_);
  const double* const values = column(0);
  for (size_t i = 0; i < stride_; ++i) inverse[i] = 1 / (std::abs(values[i]) + 1e-3 * kTolerance);
  Step step{row, kNone};
  double best_share = 0, best_rate = 0;
  for (int j = 1; j < live_ && best_share < 1; ++j) {
    if (!(column(j)[row] < -kTolerance)) continue;
    const double rate = least_product(column(j), inverse, stride_);
    const double share = column(j)[row] * inverse[row] / rate;
    if (share > best_share) best_share = share, best_rate = rate, step.column = j;
  }
  if (step.column == kNone || best_share >= 1) return step;
  for (int i = 0; i < rows(); ++i) {
    if (column(step.column)[i] * inverse[i] == best_rate) step.row = i;
  }
  return step;
}

int FloatFace::largest_in_row(int row) const {
  int best = kNone;
  double largest = kTolerance;
  for (int j = 1; j < live_; ++j) {
    if (std::abs(column(j)[row]) > largest) largest = std::abs(column(best = j)[row]);
  }
  return best;
}

// The row says that its variable is a positive constant plus nonnegative terms. As a combination
// of the first rows, it gives each basic x the coefficient 0, whose sign rounding would hide.
// Taking away a little of the rows of those x makes their coefficients positive.
bool FloatFace::proves_positive(int row, const States& states) const {
  double* const chosen = scratch<1>(stride_ + columns() + rows());
  double *const sums = chosen + stride_, *const y = sums + columns();
  for (int i = 0; i < rows(); ++i) chosen[i] = i != row && !is_row_variable(basic_[i]);
  double little = 1e-3;
  for (int j = 0; j < columns(); ++j) {
    sums[j] = sum_of_products(column(j), chosen, stride_);
    if (j < live_ && 2 * little * sums[j] > column(j)[row] && column(j)[row] > kTolerance) {
      little = column(j)[row] / (2 * sums[j]);
    }
  }
  const std::vector<int>& slacks = rounded_->block().row_variables;
  const auto multiplier = [&](int variable) -> double& {
    return y[std::lower_bound(slacks.begin(), slacks.end(), variable) - slacks.begin()];
  };
  if (is_row_variable(basic_[row])) multiplier(basic_[row]) = 1;
  for (int j = 1; j < columns(); ++j) {
    if (is_row_variable(nonbasic_[j])) multiplier(nonbasic_[j]) = little * sums[j] - column(j)[row];
  }
  return rounded_->refutes(y, states);
}

void FloatFace::measure(std::vector<double>& distances) const {
  double* __restrict const slopes = scratch<1>(stride_);
  for (int j = 1; j < live_; ++j) {
    distances[nonbasic_[j]] = 0;
    const double* entries = column(j);
    for (size_t i = 0; i < stride_; ++i) slopes[i] += std::abs(entries[i]) - entries[i];
  }
  for (int i = 0; i < rows(); ++i) {
    const double value = column(0)[i];
    distances[basic_[i]] = value > kTolerance ? distance(value, slopes[i] / 2) : 0;
  }
}

void FloatFace::mark_basis(std::vector<char>& is_basic) const {
  for (int variable : basic_) is_basic[variable] = true;
}

bool FloatFace::looks_degenerate(const States& states) const {
  for (int i = 0; i < rows(); ++i) {
    if (!(column(0)[i] > kTolerance) && states[basic_[i]] != State::kZero) return true;
  }
  return false;
}

void FloatFace::pivot(int row, int entering) {
  double* const pivot_column = column(entering);
  const double inverse = 1 / pivot_column[row];
  for (size_t i = 0; i < stride_; ++i) pivot_column[i] *= inverse;
  for (int j = 0; j < columns(); ++j) {
    const double factor = -column(j)[row];
    if (j == entering || factor == 0) continue;
    add_multiple(column(j), factor, pivot_column, stride_);
    column(j)[row] = factor * inverse;
  }
  pivot_column[row] = inverse;
  std::swap(basic_[row], nonbasic_[entering]);
}

void FloatFace::drop_column(int j) {
  if (j != --live_) std::swap_ranges(column(j), column(j + 1), column(live_));
  std::swap(nonbasic_[j], nonbasic_[live_]);
  if (is_row_variable(nonbasic_[live_])) return;
  const int last = columns() - 1;
  if (last != live_) std::copy_n(column(last), stride_, column(live_));
  nonbasic_[live_] = nonbasic_[last];
  nonbasic_.pop_back();
  entries_.resize(stride_ * last);
}

// The numbering puts all of x before all of s.
bool FloatFace::is_row_variable(int variable) const {
  return variable > rounded_->block().column_variables.back();
}

}  // namespace extremal::complementary
