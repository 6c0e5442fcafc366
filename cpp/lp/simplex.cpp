#include "lp/simplex.hpp"

#include <numeric>

#include "arithmetic/linear_algebra.hpp"

namespace extremal {

constexpr int kNone = Tableau::kNone, kFree = -1;

void Simplex::add_rows(PackedView rows, bool equations) {
  rows_.add(rows, equations);
  is_basic_.resize(rows_.rows().rows, false);
}

void Simplex::start(PackedView objective) {
  Packed first(n_ + 2, n_ + 1);
  Integer total;
  is_negated_.resize(n_);
  for (int k = 0; k < n_; ++k) {
    Integer size = objective.at(0, k + 1);
    if ((is_negated_[k] = size.sign() < 0)) size.negate();
    first.set(k, constant_column(), size);
    total += size;
  }
  first.set(far_row(), constant_column(), total);
  const Integer minus_one(-1);
  for (int k = 0; k < n_; ++k) first.set(k, k, minus_one), first.set(far_row(), k, minus_one);
  tableau_ = Tableau(first);
  // With the columns' labels the lowest, ties are broken by the rows of the inverse.
  std::iota(tableau_.column_labels.begin(), tableau_.column_labels.end(), 0);
  std::iota(tableau_.row_labels.begin(), tableau_.row_labels.end(), n_);
  tableau_.column_labels[constant_column()] = kFree;
  tableau_.row_labels[finite_row()] = tableau_.row_labels[far_row()] = kFree;
  basis_.assign(n_, {kNone, 1});
  std::fill(is_basic_.begin(), is_basic_.end(), false);
  read_point();
}

void Simplex::read_point() {
  const int width = tableau_.width();
  const auto read = [&](Packed& out, int row, const Integer& leading) {
    out.reshape(1, n_ + 1, width);
    store(out.entry(0, 0), width, leading);
    for (int k = 0; k < n_; ++k) {
      std::copy_n(tableau_.entry(row, k), width, out.entry(0, k + 1));
      if (is_negated_[k]) negate(out.entry(0, k + 1), out.entry(0, k + 1), width);
    }
  };
  read(finite_, finite_row(), denominator());
  read(far_, far_row(), Integer());
}

int Simplex::violated_row() {
  if (is_basic()) return rows_.violated_row(finite_, is_basic_);
  if (const int row = rows_.violated_row(far_, is_basic_); row != kNone) return row;
  skipped_ = is_basic_;
  rows_.mark_slack_rows(far_, skipped_);
  return rows_.violated_row(finite_, skipped_);
}

int Simplex::slack_sign(int row) const {
  const int far = rows_.sign(row, far_);
  return far ? far : rows_.sign(row, finite_);
}

void Simplex::add_entering_column(int row) {
  const PackedView rows = rows_.rows();
  const bool is_equation = rows_.is_equation(row);
  entering_ = {row, is_equation ? -slack_sign(row) : 1};
  support_.clear();
  factors_.resize(rows.stride());
  for (int k = 0; k < n_; ++k) {
    if (rows.sign(row, k + 1) == 0) continue;
    Word* const factor = factors_.data() + support_.size() * rows.width;
    std::copy_n(rows.entry(row, k + 1), rows.width, factor);
    if (is_negated_[k] != (entering_.second < 0)) negate(factor, factor, rows.width);
    support_.push_back(k);
  }
  const int count = static_cast<int>(support_.size());
  const int bits = dot_bits(tableau_.column_vectors().bits(), rows_.bits(), count);
  const int width = std::max(width_for(bits), rows.width);
  gathered_.resize(static_cast<size_t>(count + 1) * width);
  Word* const sum = gathered_.data() + static_cast<size_t>(count) * width;
  column_.resize(n_ + 2);
  for (int i = 0; i < n_ + 2; ++i) {
    for (int k = 0; k < count; ++k) {
      resize(&gathered_[static_cast<size_t>(k) * width], width, tableau_.entry(i, support_[k]),
             tableau_.width());
    }
    dot(sum, gathered_.data(), width, factors_.data(), rows.width, count);
    load(column_[i], sum, width);
  }
  column_[finite_row()].add_product(rows.at(row, 0), denominator() * entering_.second);
  tableau_.add_column(column_, is_equation ? kFree : 2 * n_ + row);
}

// False if nothing blocks, which proves the rows inconsistent; the column then stays.
bool Simplex::bring_in(int row) {
  control_.poll();
  add_entering_column(row);
  const int place = tableau_.ratio_test(entering_column(), constant_column());
  if (place == kNone) return false;
  tableau_.pivot(place, entering_column());
  tableau_.drop_column(entering_column());
  if (basis_[place].first != kNone) is_basic_[basis_[place].first] = false;
  basis_[place] = entering_;
  is_basic_[row] = true;
  ++pivots_;
  read_point();
  return true;
}

void Simplex::prefer(const std::vector<int>& rows) {
  for (int row : rows) {
    const int sign = slack_sign(row);
    if (sign == 0 || (sign > 0 && !rows_.is_equation(row))) continue;
    if (!bring_in(row)) return tableau_.drop_column(entering_column());
  }
}

Outcome Simplex::run() {
  for (int row; (row = violated_row()) != kNone;) {
    if (!bring_in(row)) return Outcome::kInfeasible;
  }
  return is_bounded() ? Outcome::kOptimal : Outcome::kUnbounded;
}

bool Simplex::run_until_bounded() {
  while (!is_bounded()) {
    const int row = rows_.violated_row(far_, is_basic_);
    if (row == kNone) return false;
    bring_in(row);  // The far cost falls and is never negative, so something blocks.
  }
  return true;
}

// The least M at which every row holds.
Packed Simplex::point() const {
  if (is_basic()) return finite_;
  const Packed slopes = multiply_transposed(rows_.rows(), far_, control_);
  const Packed slacks = multiply_transposed(rows_.rows(), finite_, control_);
  Integer slope = 1, slack = 0;
  bool is_first = true;
  for (size_t i = 0; i < slopes.rows(); ++i) {
    if (slopes.sign(i, 0) <= 0) continue;
    if (is_first || slacks.at(i, 0) * slope < slack * slopes.at(i, 0)) {
      slope = slopes.at(i, 0), slack = slacks.at(i, 0), is_first = false;
    }
  }
  Packed result(1, n_ + 1);
  for (int j = 0; j <= n_; ++j) result.set(0, j, finite_.at(0, j) * slope - far_.at(0, j) * slack);
  return result;
}

Simplex::Multipliers Simplex::multipliers() const {
  const bool is_farkas = tableau_.columns() > entering_column();
  Multipliers result;
  if (is_farkas) result.emplace_back(entering_.first, denominator() * entering_.second);
  for (int place = 0; place < n_; ++place) {
    const Integer y = tableau_.at(place, is_farkas ? entering_column() : constant_column());
    if (y.sign() != 0) result.emplace_back(basis_[place].first, y * basis_[place].second);
  }
  return result;
}

}  // namespace extremal
