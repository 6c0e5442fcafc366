// From a bimatrix game to the two polytopes whose complementary vertices are its equilibria,
// and back.
#pragma once

#include <array>
#include <vector>

#include "arithmetic/packed.hpp"
#include "run/control.hpp"

namespace extremal::complementary {

// One player's strategies that are still in play, and a row for each. For weights y >= 0 on the
// other's strategies, rows . (1, y) >= 0 says that none earns more than 1 above the floor.
struct BestReplies {
  std::vector<int> strategies;
  Packed rows;
  Integer floor, denominator;  // floor / denominator is less than every payoff
};

struct Polytopes {
  std::array<BestReplies, 2> players;
  bool is_constant_sum;
};

// A and B are rational rows of the same shape, with at least one payoff. With `reduce`, strategies
// that another one strictly dominates are removed, until none is left to remove.
Polytopes best_replies(PackedView A, PackedView B, bool reduce, Control& control);

// The distinct rows (denominator, x, y) that are not the origin, by the size of their support and
// then by its first members.
Packed by_support(PackedView points);

}  // namespace extremal::complementary
