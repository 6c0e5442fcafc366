// The exact revised dual simplex method.
#pragma once

#include <utility>
#include <vector>

#include "arithmetic/tableau.hpp"
#include "lp/row_signs.hpp"
#include "run/control.hpp"

namespace extremal {

enum class Outcome { kOptimal, kInfeasible, kUnbounded };

// Minimises c.x over the x, free in sign, that satisfy rows (b, a): b + a.x >= 0, or == 0.
//
// It pivots on the dual problem, sum of y_i a_i = c with y >= 0, and holds only the inverse of the
// basis, so a pivot costs n^2 exact operations however many rows there are. The first basis is a
// corner of the box |x_k| <= M for a symbolic, huge M, which makes the current point
// finite + M * far. Ties are broken lexicographically, so a unique vertex is aimed at.
class Simplex {
 public:
  using Multipliers = std::vector<std::pair<int, Integer>>;

  Simplex(int columns, Control& control) : rows_(columns), n_(columns - 1), control_(control) {}

  // Rows may be added between runs; the next run goes on from the last basis.
  void add_rows(PackedView rows, bool equations = false);
  // Starts afresh, for the objective (ignored, c) in the one row of `objective`.
  void start(PackedView objective);
  // Tries these rows first, each once, before it looks for the farthest.
  void prefer(const std::vector<int>& rows);
  Outcome run();
  // Whether c is a nonnegative combination of the rows' a. If not, `ray()` separates it from them.
  bool run_until_bounded();

  // A feasible point (denominator, numerators), unless the outcome was kInfeasible.
  Packed point() const;
  // After kUnbounded: (0, d) with a.d >= 0 for all rows, and c.d < 0.
  Packed ray() const { return far_; }
  // Whether the point is a vertex that the basis fixes.
  bool is_basic() const { return is_zero(far_.row(0), static_cast<int>(far_.stride())); }
  // The nonzero y, by row. After kOptimal, the sum of y_i a_i is denominator() * c. After
  // kInfeasible it is 0, and the sum of y_i b_i is negative.
  Multipliers multipliers() const;
  Integer denominator() const { return tableau_.denominator(); }
  long pivots() const { return pivots_; }

 private:
  int finite_row() const { return n_; }
  int far_row() const { return n_ + 1; }
  int constant_column() const { return n_; }
  int entering_column() const { return n_ + 1; }
  bool is_bounded() const { return tableau_.sign(far_row(), constant_column()) == 0; }

  void read_point();
  int violated_row();
  int slack_sign(int row) const;
  void add_entering_column(int row);
  bool bring_in(int row);

  RowSigns rows_;
  int n_;
  Control& control_;
  // Rows: the n basic multipliers, then the finite and the far cost. Columns: the inverse of the
  // basis, then the constant.
  Tableau tableau_;
  std::vector<char> is_negated_;  // by coordinate: the tableau is built for |c|
  // The row whose multiplier is basic at each place (kNone: a side of the box), and its sign.
  std::vector<std::pair<int, int>> basis_;
  std::pair<int, int> entering_;
  std::vector<char> is_basic_, skipped_;
  Packed finite_, far_;
  std::vector<Integer> column_;
  std::vector<int> support_;
  std::vector<Word> factors_, gathered_;
  long pivots_ = 0;
};

}  // namespace extremal
