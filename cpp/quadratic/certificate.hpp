// Turns any nonnegative multipliers into a proven bound, and into a smaller box.
#pragma once

#include "quadratic/cuts.hpp"

namespace extremal::quadratic {

// Proves that  objective(y) >= bound + |L'y + offset|^2  at every feasible point of the frame.
// The factor L is whatever floating point made of it: the identity is multiplied out afterwards,
// and all that is left over, rounding included, is charged to the bound.
class Certificate {
 public:
  Certificate(const Frame& frame, const CutPool& cuts, double weight, Control& control);

  // Shrinks `box` towards the points whose objective is at most `upper`, which is above the bound.
  void narrow(const Problem& problem, double upper, Box& box) const;

  double bound = -INFINITY;

 private:
  std::pair<double, double> enclose(const double* row, double room) const;
  bool factorise(const Matrix& form, double shift);
  double leftover(const Matrix& form, double shift) const;

  const Frame& frame_;
  Matrix factor_;   // row 0 is the offset, and row k is row k of L; column 0 is zero
  Reals row_sums_;  // of its magnitudes
};

}  // namespace extremal::quadratic
