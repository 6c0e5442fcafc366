// The global minimum of a quadratic function over a polytope; problem.hpp states the form.
//
// Two searches take turns, and the first to finish ends the work. One branches on complementarity
// over the whole polytope. The other first discards boxes by a semidefinite bound, and branches on
// complementarity in what is left.
#pragma once

#include "quadratic/incumbent.hpp"
#include "run/control.hpp"

namespace extremal::quadratic {

struct Options {
  Reals inside;                     // an interior point (1, x)
  double log_unit = 0;              // progress shows the gap times 2^log_unit; NaN shows none
  bool boxes = true, whole = true;  // which of the two searches run
};

struct Result {
  bool finished;  // and then the incumbent's exact point is a minimiser
  Incumbent incumbent;
  double bound;  // in the scaled objective's units
  uint64_t nodes;
};

// The result does not depend on the number of threads, unless the time runs out.
Result minimise(const Problem& problem, const Options& options, Control& control);

}  // namespace extremal::quadratic
