// Vertex finding and decomposition: Akgül, "An Algorithmic Proof of the Polyhedral Decomposition
// Theorem". Rows (b, a) mean b + a.x >= 0, but the first `equations` of them mean == 0. A point is
// one row (positive denominator, numerators), and must satisfy them all.
#pragma once

#include <vector>

#include "arithmetic/packed.hpp"
#include "run/control.hpp"

namespace extremal {

struct VertexWalk {
  Packed point;  // where it stopped: a vertex, if there is neither ray nor line
  Packed ray;    // one row (0, d) if nothing blocked a direction that lowers the objective
  Packed lines;  // the directions met that no row blocks on either side
  long pivots = 0;
};

// At most one pivot for each coordinate. `objective` is one row (ignored, c), and never rises.
VertexWalk find_vertex(PackedView rows, int equations, PackedView point, PackedView objective,
                       bool stay_in_face, Control& control);

struct Decomposition {
  // Vertices (denominator, numerators) and extreme rays (0, d), linearly independent.
  Packed generators;
  // Rows (denominator, numerator): the point's row is the sum of these multiples of the generators.
  Packed weights;
  long pivots = 0;
};

// The rows must have full column rank, and include (1, 0, ..., 0).
Decomposition decompose(PackedView rows, PackedView point, Control& control);

}  // namespace extremal
