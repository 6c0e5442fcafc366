// The fraction-free pivot step and the lexicographic ratio test that every pivoting method uses.
#pragma once

#include <span>
#include <vector>

#include "arithmetic/packed.hpp"
#include "arithmetic/rows.hpp"

namespace extremal {

// A dictionary in integers:  denominator * row_variable[i] = sum of T[i][j] * column_variable[j].
//
// The denominator is positive. A constant term is a column whose variable stays at 1, and an
// objective is a row that is never pivoted on. Entries are minors of the first matrix (Edmonds,
// Bareiss), and the storage widens as they grow.
//
// Each variable has a label, which moves with it. A label >= 0 marks a variable that must stay
// nonnegative; a negative label marks a free variable, an objective or the constant.
class Tableau {
 public:
  static constexpr int kNone = -1;

  Tableau() = default;
  // Rows get the labels 0, 1, ..., and the columns the labels after those.
  explicit Tableau(PackedView matrix);

  int rows() const { return columns_.columns(); }
  int columns() const { return static_cast<int>(columns_.rows()); }
  int width() const { return columns_.width(); }

  int sign(int row, int column) const { return columns_.sign(column, row); }
  Integer at(int row, int column) const { return columns_.at(column, row); }
  Integer denominator() const { return denominator_.at(0, 0); }
  // T[row][column] / denominator, roughly.
  double approximate_value(int row, int column) const;
  // A column's entries follow one another, `width()` words each.
  const Word* entry(int row, int column) const { return columns_.entry(column, row); }
  // No entry of the column has a magnitude above 2 to this power.
  int column_bits(int column) const { return column_bits_[column]; }
  // Every column as a row.
  PackedView column_vectors() const { return columns_; }

  // The sign of T[i][j] * T[k][l] - T[i][l] * T[k][j].
  int minor_sign(int i, int k, int j, int l) const {
    return cross_sign(entry(i, j), entry(k, l), entry(i, l), entry(k, j), width());
  }

  // Exchanges a row's variable with a column's. Their entry must not be zero.
  void pivot(int row, int column) { pivot_from(*this, row, column); }
  // Becomes `source` after that pivot, which saves a copy in a tree search.
  void pivot_from(Tableau& source, int row, int column);

  // The row that first falls to zero as the column's variable rises, or kNone.
  //
  // Ties go to `preferred`, and then are broken as if the variable labelled k need only be
  // >= -eps^k. That prevents cycling from any start at which each row with a zero constant has a
  // lower label than, or a negative entry in, the lowest-labelled column that is nonzero in it.
  // Labelling all rows below all columns is enough. Rows with negative labels never block; the
  // constants of the others may have any sign.
  int ratio_test(int column, int constant_column, int preferred = kNone) const;

  // Replace a variable by its negative.
  void negate_row(int row);
  void negate_column(int column);
  // The last row or column takes the place of the one dropped.
  void drop_row(int row);
  void drop_column(int column);
  // The values are numerators over the present denominator. For later divisions to be exact they
  // must be an integer combination of the present rows (columns) and of denominator * unit vectors.
  void add_row(const std::vector<Integer>& values, int label);
  void add_column(const std::vector<Integer>& values, int label);
  // Divides the entries and the denominator by a factor that all maximal minors of the first
  // matrix share. No variable of its columns may still be in the tableau.
  void remove_common_factor(const Integer& factor);

  std::vector<int> row_labels, column_labels;

 private:
  int pivot_product_bits(int row, int column) const;
  int screen_ratios(int* listed, int column, int constant_column) const;
  void keep_least_ratios(std::span<int>& rows, int column, int numerators, int sign) const;

  Packed columns_;
  Packed denominator_;
  std::vector<int> column_bits_;
};

}  // namespace extremal
