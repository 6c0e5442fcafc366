// Finds a row that a vector violates: in floating point where an error bound allows, else exactly.
#pragma once

#include <vector>

#include "arithmetic/packed.hpp"

namespace extremal {

// A growing list of rows (b, a), each an inequality b + a.x >= 0 or an equation.
class RowSigns {
 public:
  static constexpr int kNone = -1;

  explicit RowSigns(int columns) : exact_(0, columns), rounded_(columns) {}

  void add(PackedView rows, bool equations);
  PackedView rows() const { return exact_; }
  bool is_equation(int row) const { return is_equation_[row]; }
  int bits() const { return bits_; }

  // A row that the one row of `vector` violates, by preference the farthest; or kNone.
  // Rows marked in `skipped` are not looked at.
  int violated_row(PackedView vector, const std::vector<char>& skipped);
  // After violated_row found none: marks the rows that are not zero at its vector.
  void mark_slack_rows(PackedView vector, std::vector<char>& marks) const;
  // Appends the rows that are zero at `vector`, in order.
  void append_zero_rows(PackedView vector, std::vector<int>& out);
  int sign(int row, PackedView vector) const;

 private:
  void estimate(PackedView vector);

  Packed exact_;
  int bits_ = 0;
  std::vector<char> is_equation_;
  std::vector<std::vector<double>> rounded_;  // by columns; magnitudes are at most 1
  std::vector<double> weights_;               // turn a value into a distance
  std::vector<double> values_, scratch_;
  double error_ = 0;  // of every entry of values_
};

}  // namespace extremal
