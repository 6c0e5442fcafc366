#include "arithmetic/tableau.hpp"

#include <climits>
#include <cmath>
#include <memory>
#include <numeric>

#include "arithmetic/short_words.hpp"

namespace extremal {

Tableau::Tableau(PackedView matrix)
    : row_labels(matrix.rows), column_labels(matrix.columns), columns_(transposed(matrix)) {
  std::iota(row_labels.begin(), row_labels.end(), 0);
  std::iota(column_labels.begin(), column_labels.end(), rows());
  columns_.set_width(width_for(matrix.bits()));
  denominator_ = Packed(1, 1, width());
  *denominator_.row(0) = 1;
  for (int j = 0; j < columns(); ++j) {
    column_bits_.push_back(row_bits(columns_.row(j), rows(), width()));
  }
}

double Tableau::approximate_value(int row, int column) const {
  const int scale = bits_of(denominator_.row(0), width());
  return approximate(entry(row, column), width(), scale) /
         approximate(denominator_.row(0), width(), scale);
}

int Tableau::pivot_product_bits(int row, int column) const {
  const int w = width();
  int widest_column = 0, widest_factor = 0;
  for (int j = 0; j < columns(); ++j) {
    if (j == column) continue;
    widest_column = std::max(widest_column, column_bits_[j]);
    widest_factor = std::max(widest_factor, bits_of(entry(row, j), w));
  }
  return std::max(bits_of(entry(row, column), w) + widest_column,
                  widest_factor + column_bits_[column]);
}

void Tableau::pivot_from(Tableau& source, int row, int column) {
  const int bits_needed = combination_bits(source.pivot_product_bits(row, column),
                                           source.denominator_.row(0), source.width());
  source.columns_.widen_to(width_for(bits_needed));
  source.denominator_.widen_to(source.width());
  const int w = source.width(), height = source.rows();
  if (this != &source) {
    columns_.reshape(source.columns(), height, w);
    denominator_.reshape(1, 1, w);
    column_bits_ = source.column_bits_;
    row_labels = source.row_labels;
    column_labels = source.column_labels;
  }
  Word few[3 * kMaxFixedWidth];
  std::vector<Word> many(w > kMaxFixedWidth ? 3 * w : 0);
  Word* const old_denominator = many.empty() ? few : many.data();
  Word *const pivot = old_denominator + w, *const factor = pivot + w;

  const bool negative = source.sign(row, column) < 0;
  const auto copy_signed = [&](Word* out, const Word* from, int count) {
    if (negative) {
      extremal::negate_row(out, from, count, w);
    } else if (out != from) {
      std::copy_n(from, static_cast<size_t>(count) * w, out);
    }
  };
  std::copy_n(source.denominator_.row(0), w, old_denominator);
  copy_signed(pivot, source.entry(row, column), 1);
  ExactDivisor divisor;
  divisor.set(old_denominator, w, bits_needed);
  const bool same_scale = compare(pivot, old_denominator, w) == 0;
  const bool is_short = w == 1 && bits_needed <= short_words::kMaxBits &&
                        height >= short_words::kMinCount && short_words::enabled();

  for (int j = 0; j < columns(); ++j) {
    if (j == column) continue;
    copy_signed(factor, source.entry(row, j), 1);
    if (same_scale && is_zero(factor, w)) {
      if (this != &source) std::copy_n(source.entry(0, j), columns_.stride(), columns_.row(j));
      continue;
    }
    const Word *x = source.entry(0, j), *y = source.entry(0, column);
    const Word inverse = divisor.odd_inverse[0];
    const int bits = is_short ? short_words::combine(columns_.row(j), *pivot * inverse, x,
                                                     -*factor * inverse, y, height, divisor.shift)
                              : combine(columns_.row(j), pivot, x, factor, y, height, divisor);
    negate(columns_.entry(j, row), factor, w);
    column_bits_[j] = std::max(bits, bits_of(entry(row, j), w));
  }
  copy_signed(columns_.row(column), source.entry(0, column), height);
  copy_signed(columns_.entry(column, row), old_denominator, 1);
  column_bits_[column] = std::max(column_bits_[column], bits_of(old_denominator, w));
  std::copy_n(pivot, w, denominator_.row(0));
  std::swap(row_labels[row], column_labels[column]);
}

// Keeps the rows i with the least sign * T[i][numerators] / -T[i][column].
void Tableau::keep_least_ratios(std::span<int>& rows, int column, int numerators, int sign) const {
  size_t kept = 1;
  for (size_t k = 1; k < rows.size(); ++k) {
    const int order = sign * minor_sign(rows[k], rows[0], column, numerators);
    if (order < 0) kept = 0;
    if (order <= 0) rows[kept++] = rows[k];
  }
  rows = rows.first(kept);
}

// Lists the blocking rows, less those whose ratio floating point shows to be too large.
int Tableau::screen_ratios(int* listed, int column, int constant_column) const {
  const int w = width();
  int height = rows();
  while (height > short_words::kMinCount && row_labels[height - 1] < 0) --height;
  const Word *constants = entry(0, constant_column), *slopes = entry(0, column);
  if (w == 1 && height >= short_words::kMinCount && short_words::enabled() &&
      std::max(column_bits_[column], column_bits_[constant_column]) <= short_words::kMaxBits) {
    return short_words::screen_ratios(listed, constants, slopes, row_labels.data(), height);
  }
  int count = 0;
  for (int i = 0; i < height; ++i) {
    listed[count] = i;
    count += is_negative(slopes + i * w, w) & (row_labels[i] >= 0);
  }
  if (w > kMaxFixedWidth) return count;  // the ratios may be beyond a double's range
  int kept = 0;
  double least = INFINITY, high = INFINITY;
  for (int k = 0; k < count; ++k) {
    const int i = listed[k];
    const double ratio = approximate(constants + i * w, w) / -approximate(slopes + i * w, w);
    if (ratio > high) continue;
    const double margin = std::abs(ratio) * 0x1p-46;
    if (ratio + margin < least) kept = 0;
    least = std::min(least, ratio);
    high = std::min(high, ratio + margin);
    listed[kept++] = i;
  }
  return kept;
}

int Tableau::ratio_test(int column, int constant_column, int preferred) const {
  int few[256];
  const std::unique_ptr<int[]> many(rows() > 256 ? new int[rows()] : nullptr);
  int* const listed = many ? many.get() : few;
  std::span<int> tied(listed, screen_ratios(listed, column, constant_column));
  if (tied.empty()) return kNone;
  keep_least_ratios(tied, column, constant_column, 1);
  if (tied.size() == 1) return tied[0];
  if (std::find(tied.begin(), tied.end(), preferred) != tied.end()) return preferred;

  // Compare the coefficients of eps^0, eps^1, ... in turn.
  std::sort(tied.begin(), tied.end(), [&](int a, int b) { return row_labels[a] > row_labels[b]; });
  for (int done = -1;;) {
    int next = kNone, label = INT_MAX;
    for (int j = 0; j < columns(); ++j) {
      if (column_labels[j] > done && column_labels[j] < label && j != column &&
          j != constant_column) {
        label = column_labels[next = j];
      }
    }
    // A row's own perturbation raises its ratio and no other.
    while (tied.size() > 1 && row_labels[tied.back()] < label) tied = tied.first(tied.size() - 1);
    if (tied.size() == 1) return tied[0];
    keep_least_ratios(tied, column, next, -1);
    done = label;
  }
}

void Tableau::negate_row(int row) {
  for (int j = 0; j < columns(); ++j) negate(columns_.entry(j, row), entry(row, j), width());
}

void Tableau::negate_column(int column) {
  extremal::negate_row(columns_.row(column), columns_.row(column), rows(), width());
}

void Tableau::drop_row(int row) {
  const int last = rows() - 1, w = width();
  Word* out = columns_.row(0);
  for (int j = 0; j < columns(); ++j) {
    for (int k = 0; k < w; ++k) columns_.entry(j, row)[k] = entry(last, j)[k];
    const Word* from = entry(0, j);
    for (size_t k = 0; k < static_cast<size_t>(last) * w; ++k) *out++ = from[k];
  }
  columns_.reshape(columns(), last, w);
  row_labels[row] = row_labels[last];
  row_labels.pop_back();
}

void Tableau::drop_column(int column) {
  const int last = columns() - 1;
  if (column != last) std::copy_n(columns_.row(last), columns_.stride(), columns_.row(column));
  columns_.resize_rows(last);
  column_labels[column] = column_labels[last];
  column_labels.pop_back();
  column_bits_[column] = column_bits_[last];
  column_bits_.pop_back();
}

void Tableau::remove_common_factor(const Integer& factor) {
  const auto divide = [&](Packed& matrix, int i, int j) {
    Integer value = matrix.at(i, j);
    value.divide_exactly(factor);
    matrix.set(i, j, value);
  };
  divide(denominator_, 0, 0);
  for (int j = 0; j < columns(); ++j) {
    for (int i = 0; i < rows(); ++i) divide(columns_, j, i);
    column_bits_[j] = row_bits(columns_.row(j), rows(), width());
  }
  const int needed = width_for(std::max(columns_.view().bits(), denominator_.view().bits()));
  columns_.set_width(needed);
  denominator_.set_width(needed);
}

void Tableau::add_row(const std::vector<Integer>& values, int label) {
  Packed taller(columns(), rows() + 1, width());
  for (int j = 0; j < columns(); ++j) std::copy_n(entry(0, j), columns_.stride(), taller.row(j));
  for (int j = 0; j < columns(); ++j) {
    taller.set(j, rows(), values[j]);
    column_bits_[j] = std::max(column_bits_[j], values[j].bits());
  }
  columns_ = std::move(taller);
  denominator_.widen_to(width());
  row_labels.push_back(label);
}

void Tableau::add_column(const std::vector<Integer>& values, int label) {
  columns_.append_row(values);
  denominator_.widen_to(width());
  column_bits_.push_back(row_bits(columns_.row(columns() - 1), rows(), width()));
  column_labels.push_back(label);
}

}  // namespace extremal
