// M. Manas and J. Nedoma, "Finding all vertices of a convex polyhedron": visit every node of the
// basis graph, and remember which have been seen.
#pragma once

#include "enumeration/basis_graph.hpp"

namespace extremal {

// Appends each ray once. After an exception, `rays` holds those found so far.
void walk_graph(const BasisGraph& graph, double max_bytes, Control& control, Packed& rays);

}  // namespace extremal
