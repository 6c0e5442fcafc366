// The problem within a box, in coordinates y that run from -1 to 1, with y[0] = 1.
#pragma once

#include "quadratic/problem.hpp"

namespace extremal::quadratic {

struct Frame {
  Frame(const Problem& problem, const Box& box);

  int order() const { return objective.rows; }
  // The problem's point (1, x) for the coordinates y.
  Reals point(const double* y) const;

  Box box;
  std::vector<int> variables;  // the variable of each coordinate from 1 on: those not fixed
  std::vector<int> places;     // the coordinate of each variable, or 0
  Matrix objective;            // y' objective y is within `error` of the true value
  double error;
  // The general constraints that may bind, of about unit length, and loosened to be valid.
  Matrix rows;
  Reals row_errors;              // above how much each was loosened
  std::vector<int> row_numbers;  // in the problem
  std::vector<int> row_places;   // of each of the problem's general rows, or -1

  double centre(int k) const { return (box.lower[variables[k]] + box.upper[variables[k]]) / 2; }
  double radius(int k) const { return box.width(variables[k]) / 2; }
};

}  // namespace extremal::quadratic
