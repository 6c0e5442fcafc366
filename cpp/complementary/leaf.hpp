// The vertices and rays of a leaf of the complementary search.
#pragma once

#include "complementary/exact_face.hpp"
#include "complementary/search.hpp"

namespace extremal::complementary {

// The leaf is the product of the faces. Adds its rays, and those of its vertices at which every
// variable in state kPositive is positive: the others belong to other leaves.
// With `budget.sample`, adds just the vertex at which the faces stand.
void report_leaf(const System& system, const States& states,
                 const std::vector<const ExactFace*>& faces, Budget budget, Findings& findings,
                 Control& control);

}  // namespace extremal::complementary
