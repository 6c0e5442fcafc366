// The volume and the first moment of a polytope.
#pragma once

#include "faces/incidence.hpp"

namespace extremal {

// `vertices` are rows (positive denominator, numerators) of a polytope of full dimension d >= 1,
// and `facets` are rows (b, a). `loads` has a rational row, of any length, for each vertex.
//
// Returns rows (denominator, numerator). The first is d! times the volume: the sum of the
// determinants of a triangulation. The others are that sum with each simplex weighted by the total
// load of its vertices.
Packed measure_polytope(PackedView vertices, PackedView facets, PackedView loads, Control& control);

}  // namespace extremal
