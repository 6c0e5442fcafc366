// The pivoting methods for one LCP, written once for exact and for floating-point dictionaries.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "arithmetic/packed.hpp"
#include "run/control.hpp"

namespace extremal {

// The dictionary is w = M z + d z0 + q, given as [M | d | q]. For "lp" a last row holds the costs.
// The variables are numbered w_i = i, z_i = n + i and z0 = 2 n.
struct PivotTask {
  std::string method;
  // What one unit of each row is worth, for the rules that take the most negative row.
  std::vector<double> row_units;
  int64_t max_pivots = 0;
  bool record_path = false;
};

template <class Number>
struct PivotOutcome {
  // "solved", "infeasible", "ray" (of a feasible problem), "not P", "stalled" or "limit".
  std::string ending;
  int64_t pivots = 0;
  std::vector<std::pair<int, int>> path;  // entering, leaving
  // The solution times `denominator`, or a Farkas vector.
  std::vector<Number> vector;
  Number denominator = 1;
  std::vector<int> basis;  // of a solution: the i for which z_i is basic
};

PivotOutcome<Integer> pivot_exactly(PackedView dictionary, const PivotTask& task, Control& control);
PivotOutcome<double> pivot_in_floats(const double* dictionary, int rows, int columns,
                                     const PivotTask& task, Control& control);

}  // namespace extremal
