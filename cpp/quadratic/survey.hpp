// What must be known of a polyhedron before a search: its extent, and a point well inside it.
#pragma once

#include "arithmetic/packed.hpp"
#include "run/control.hpp"

namespace extremal::quadratic {

// Two rows (t, x) for each linear function in `functions`: a vertex x / t of {x : rows (1, x) >= 0}
// where it is least and one where it is greatest, or zeros where there is no such bound. No rows if
// the polyhedron is empty. It must hold no line. All the programs share one tableau.
Packed extreme_points(PackedView rows, PackedView functions, Control& control);

}  // namespace extremal::quadratic
