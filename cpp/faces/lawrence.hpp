// J. Lawrence, "Polytope volume computation": for a simple polytope, one signed term a vertex.
#pragma once

#include "faces/incidence.hpp"
#include "faces/measure.hpp"

namespace extremal {

// d! times the volume. Each vertex must lie on exactly d facets, which `by_vertex` lists.
Measure simple_volume(PackedView vertices, PackedView facets, const Lists& by_vertex,
                      Control& control);

}  // namespace extremal
