// D. Avis and K. Fukuda, "A pivoting algorithm for convex hulls and vertex enumeration of
// arrangements and polyhedra": the simplex method's paths to the root form a tree, which can be
// walked with no memory of what has been seen.
#pragma once

#include "enumeration/basis_graph.hpp"

namespace extremal {

// A place in the walk, as [height, first label, cobasis...]: visit the node's children from the
// column with that label on, then go on through `height` of its ancestors. With a first label of
// -1 the node itself is still to be visited. Checkpoints store these.
using Job = std::vector<int>;

struct Exploration {
  Packed rays;
  std::vector<Job> leftovers;
};

// The whole tree: one job, or none.
std::vector<Job> first_jobs(const BasisGraph& graph);

// Runs each job for at most `budget` nodes. What is left of it is one job, or with `split` one for
// each level. The result does not depend on the threads.
Exploration explore(const BasisGraph& graph, const std::vector<Job>& jobs, size_t budget,
                    bool split, Control& control);

}  // namespace extremal
