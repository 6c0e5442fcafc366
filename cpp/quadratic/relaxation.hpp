// The semidefinite relaxation of a frame, with cuts, solved roughly by alternating directions.
//
// Minimise <objective, Y> over positive semidefinite Y with Y[0][0] = 1 that satisfy the cuts. The
// splitting is that of Burer, "Optimizing a polyhedral-semidefinite relaxation of completely
// positive programs", with two passes over the cuts in place of an exact projection on them.
#pragma once

#include "quadratic/certificate.hpp"

namespace extremal::quadratic {

// Where a relaxation stopped, for those of smaller boxes to start from.
struct WarmStart {
  Frame frame;
  Matrix primal, dual;
  std::vector<Cut> cuts;
  double penalty;
};

class Relaxation {
 public:
  Relaxation(const Frame& frame, const WarmStart* start, Control& control);

  void iterate(int count);
  // Exchanges cuts and adapts the penalty.
  void adjust();

  Certificate certificate() const { return {frame_, cuts_, penalty_, control_}; }
  const Matrix& primal() const { return primal_; }
  // The objective at the primal matrix, which is not quite feasible.
  double estimate() const;
  WarmStart warm_start() const { return {frame_, primal_, dual_, cuts_.cuts(), penalty_}; }

  double work = 0;  // as in Dictionary

 private:
  void continue_from(const WarmStart& start);
  void set_penalty(double penalty);
  Reals meet_cuts(Reals& moves);
  void split(const Matrix& sum);

  const Frame& frame_;
  Control& control_;
  CutPool cuts_;
  Matrix primal_;
  Matrix dual_;  // negative semidefinite; like the cuts' multipliers, divided by the penalty
  double penalty_, scale_;
  double primal_residual_ = 0, dual_residual_ = 0;  // squared
};

}  // namespace extremal::quadratic
