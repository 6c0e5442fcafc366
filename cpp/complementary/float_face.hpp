// A face of one block's feasible region in floating point. It is called empty only with a proof.
#pragma once

#include "complementary/system.hpp"
#include "run/control.hpp"

namespace extremal::complementary {

// A block with its rows and columns scaled by powers of two, and rounded.
class RoundedBlock {
 public:
  // Whether the block's entries are in the range for which `refutes` is rigorous.
  static bool suits(const Block& block);
  explicit RoundedBlock(const Block& block);

  // Whether sum of y[i] * (row i . (1, x) - s[i]) = 0 is impossible for x, s >= 0 that vanish
  // where `states` says so. The answer true holds for the exact rows, whatever y is.
  bool refutes(const double* y, const States& states) const;

  const Block& block() const { return *block_; }
  double at(int row, int column) const { return entries_[row * columns_ + column]; }

 private:
  const Block* block_;
  size_t columns_;
  std::vector<double> entries_;  // by rows
};

// The counterpart of ExactFace. The columns of row variables that were forced to zero stay at the
// end of the tableau, because they hold the multipliers for a proof.
class FloatFace {
 public:
  // Moves to a basis that is known to be feasible. False if rounding hides it.
  bool start(const RoundedBlock& rounded, const States& states, const std::vector<char>& is_basic,
             Control& control);

  bool drop_if_nonbasic(int variable);
  Outcome force_zero(int variable, const States& states, Control& control);

  void measure(std::vector<double>& distances) const;
  void mark_basis(std::vector<char>& is_basic) const;
  bool looks_degenerate(const States& states) const;

 private:
  struct Step {
    int row, column;
  };

  Step best_step(int row) const;
  int largest_in_row(int row) const;
  bool proves_positive(int row, const States& states) const;
  void pivot(int row, int column);
  void drop_column(int column);
  bool is_row_variable(int variable) const;

  int rows() const { return static_cast<int>(basic_.size()); }
  int columns() const { return static_cast<int>(nonbasic_.size()); }
  double* column(int j) { return entries_.data() + j * stride_; }
  const double* column(int j) const { return entries_.data() + j * stride_; }

  const RoundedBlock* rounded_ = nullptr;
  size_t stride_ = 0;            // the rows, padded to whole vectors
  int live_ = 0;                 // columns before this one, the constant first, can still enter
  std::vector<double> entries_;  // by columns
  std::vector<int> basic_, nonbasic_;
};

}  // namespace extremal::complementary
