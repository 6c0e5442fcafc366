// Determinants of many small matrices. A Tableau would do thrice the work, to keep an inverse.
#pragma once

#include "arithmetic/packed.hpp"
#include "arithmetic/rows.hpp"

namespace extremal {

class Determinant {
 public:
  // The magnitude, by Bareiss's elimination from the last row and column. It must not be zero.
  Integer operator()(PackedView matrix) {
    int bits = matrix.bits();
    rows_.assign(matrix, width_for(bits));
    previous_.assign(rows_.width(), 0);
    previous_[0] = 1;
    for (int last = matrix.columns - 1; last > 0; --last) {
      int row = last;
      while (rows_.sign(row, last) == 0) --row;
      if (row < last) std::swap_ranges(rows_.row(row), rows_.row(row + 1), rows_.row(last));
      rows_.resize_rows(last + 1);
      const int width = rows_.width();
      rows_.widen_to(width_for(combination_bits(2 * bits, previous_.data(), width)));
      previous_.resize(rows_.width(), 0);
      bits = eliminate(last);
    }
    return rows_.at(0, 0) * rows_.sign(0, 0);
  }

 private:
  // Returns the bits of what remains.
  int eliminate(int last) {
    const int width = rows_.width();
    Word* const pivot_row = rows_.row(last);
    if (rows_.sign(last, last) < 0) negate_row(pivot_row, pivot_row, last + 1, width);
    divisor_.set(previous_.data(), width);
    int bits = 0;
    for (int i = 0; i < last; ++i) {
      bits = std::max(bits, combine(rows_.row(i), rows_.entry(last, last), rows_.row(i),
                                    rows_.entry(i, last), pivot_row, last, divisor_));
    }
    std::copy_n(rows_.entry(last, last), width, previous_.begin());
    return bits;
  }

  Packed rows_;
  std::vector<Word> previous_;  // the last pivot, which is positive
  ExactDivisor divisor_;
};

}  // namespace extremal
