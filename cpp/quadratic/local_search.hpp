// A local search in floating point, which supplies the incumbent.
#pragma once

#include "quadratic/incumbent.hpp"
#include "run/control.hpp"

namespace extremal::quadratic {

// Goes from `inside`, an interior point (1, x), as far towards `target` as it can, descends from
// there by Zangwill's convex simplex method, and offers the result. Returns the work done.
double search_locally(const Problem& problem, const Reals& inside, Reals target,
                      Incumbent& incumbent, Control& control);

}  // namespace extremal::quadratic
