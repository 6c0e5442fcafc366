// The arithmetic of the inner loops, a row at a time. A row is `count` entries of `width` words.
// Callers bound a result's bits beforehand and widen their rows to hold it, so nothing overflows.
#pragma once

#include <vector>

#include "arithmetic/words.hpp"

namespace extremal {

// A b such that no entry's magnitude is above 2^b.
int row_bits(const Word* row, size_t count, int width);

void resize_row(Word* out, int out_width, const Word* row, int width, size_t count);
void negate_row(Word* out, const Word* row, size_t count, int width);

// Approximates the row scaled by a power of two, so that magnitudes are at most 1.
void approximate_row(double* out, const Word* row, int count, int width, int bits);

inline int dot_bits(int x_bits, int y_bits, int count) {
  return x_bits + y_bits + std::bit_width(static_cast<unsigned>(count));
}

// out = x . y, in `width` words like x; y is no wider.
void dot(Word* out, const Word* x, int width, const Word* y, int y_width, int count);

// The same for `rows` rows x that follow one another.
void dot_each(Word* out, const Word* x, size_t rows, int width, const Word* y, int y_width,
              int count);

// The sign of x . y, for rows of any widths and sizes.
int dot_sign(const Word* x, int width, const Word* y, int y_width, int count);

int wide_cross_sign(const Word* a, const Word* b, const Word* c, const Word* d, int width);

// The sign of a * b - c * d.
inline int cross_sign(const Word* a, const Word* b, const Word* c, const Word* d, int width) {
  if (width > 1) return wide_cross_sign(a, b, c, d, width);
  const SignedWide left = SignedWide{static_cast<int64_t>(*a)} * static_cast<int64_t>(*b);
  const SignedWide right = SignedWide{static_cast<int64_t>(*c)} * static_cast<int64_t>(*d);
  return (left > right) - (left < right);
}

// A positive number known to divide what it is applied to. The division is then a product with
// an inverse modulo 2^(64 width): Jebelean, "An algorithm for exact division".
struct ExactDivisor {
  // With `bits` from combination_bits, the work is done in no more words than it needs.
  void set(const Word* value, int width, int bits = 64 * kMaxFixedWidth);
  void set_one(int width);

  int width = 0, work_width = 0;
  int shift = 0;
  Word odd_inverse[kMaxFixedWidth];
  Integer large;  // the value itself, past the fixed widths
};

// The bits that `combine` works in when both its products are at most 2^product_bits.
inline int combination_bits(int product_bits, const Word* divisor, int width) {
  return product_bits + 2 - bits_of(divisor, width) + trailing_zeros(divisor);
}

// out = (a * x - b * y) / divisor, all in the divisor's width; `out` may be x. Returns its bits.
int combine(Word* out, const Word* a, const Word* x, const Word* b, const Word* y, size_t count,
            const ExactDivisor& divisor);

// Divides the row by the gcd of its entries. Returns its bits.
int make_primitive(Word* row, int count, int width);

}  // namespace extremal
