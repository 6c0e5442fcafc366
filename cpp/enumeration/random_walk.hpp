// Samples of the basis graph, from which its size can be estimated.
#pragma once

#include "enumeration/basis_graph.hpp"

namespace extremal {

// A walk of `steps` random pivots from each cobasis in `starts`, within the face on which the
// labels in `kept` stay in the cobasis. That graph is regular, so a walk tends to visit its nodes
// evenly. Returns a row [whether it stands for a ray, cobasis...] for each step of each walk.
Packed random_walks(const BasisGraph& graph, const std::vector<std::vector<int>>& starts,
                    const std::vector<int>& kept, size_t steps, uint64_t seed, Control& control);

}  // namespace extremal
