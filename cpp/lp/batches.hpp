// Many linear programs over the same rows.
#pragma once

#include <utility>
#include <vector>

#include "arithmetic/packed.hpp"
#include "run/control.hpp"

namespace extremal {

// The rows that define the facets of the cone {x : rows x >= 0}, in order, the first of equal ones.
// Every row must be positive at `interior`. Clarkson, "More output-sensitive geometric algorithms":
// each LP holds only the facets found so far.
std::vector<int> facet_rows(PackedView rows, PackedView interior, Control& control);

// Tests inequalities (b, a) against the nonempty polyhedron of `rows`, whose first `equations` are
// equations. Returns the indices of those that hold on it, and for each of the others a point
// (denominator, numerators) or ray (0, d) that violates it; one may serve for several. A point
// minimises the inequality it was found for, and is a vertex if the polyhedron is bounded.
std::pair<std::vector<int>, Packed> separate(PackedView rows, int equations,
                                             PackedView inequalities, Control& control);

}  // namespace extremal
