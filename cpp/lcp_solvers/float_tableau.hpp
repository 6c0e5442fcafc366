// A dictionary in floating point, with the interface of `Tableau`. It guides and never decides.
#pragma once

#include <cstddef>
#include <vector>

#include "run/control.hpp"

namespace extremal {

// A pivot is only recorded, and a column catches up with the record when it is next read. A
// complementary method reads two columns a step, so most are never brought up to date.
//
// The tolerances assume rows and columns scaled so that their largest entries are near 1.
class FloatTableau {
 public:
  static constexpr int kNone = -1;

  // `entries` is row-major.
  FloatTableau(const double* entries, int rows, int columns, Control& control);

  int rows() const { return rows_; }
  int columns() const { return static_cast<int>(applied_.size()); }

  double at(int row, int column) { return current(column)[row]; }
  double approximate_value(int row, int column) { return at(row, column); }
  double denominator() const { return 1; }
  // Zero for an entry that may be rounding error.
  int sign(int row, int column);
  int minor_sign(int i, int k, int j, int l);

  void pivot(int row, int column);
  int ratio_test(int column, int constant_column, int preferred = kNone);

  std::vector<int> row_labels, column_labels;

 private:
  double* current(int column);
  void measure(int column);
  void keep_least_ratios(std::vector<int>& rows, int column, int numerators, int sign);
  int break_tie(std::vector<int>& tied, int column);

  Control& control_;
  int rows_;
  std::vector<double> entries_;  // by columns
  std::vector<double> noise_;    // of each column
  // Pivot k adds steps_[k] times a column's entry in pivot_rows_[k] to that column.
  std::vector<std::vector<double>> steps_;
  std::vector<int> pivot_rows_;
  std::vector<size_t> applied_;  // how many of the steps each column has taken
};

}  // namespace extremal
