// A complementarity problem as the search sees it.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "arithmetic/packed.hpp"

namespace extremal::complementary {

using Pairs = std::vector<std::pair<int, int>>;

// What a node of the search has decided about a variable.
enum class State : int8_t { kOpen, kZero, kPositive };
using States = std::vector<State>;

// Whether a face has a point. Only floating point is ever unsure.
enum class Outcome { kFeasible, kEmpty, kUnsure };

// Stands for the constant where a column's variable is expected.
inline constexpr int kConstant = -1;

// Variables that share no row with the others, and so get a tableau of their own.
struct Block {
  std::vector<int> row_variables;
  std::vector<int> column_variables;  // the first is kConstant
  Packed matrix;
};

// x >= 0 and s = rows . (1, x) >= 0, where the first `equations` entries of s are zero, and no
// pair has both its variables positive. The variables are those of (x, s), numbered from 0.
struct System {
  System(PackedView rows, int equations, const Pairs& pairs);

  int variables() const { return static_cast<int>(block_of.size()); }

  int unknowns;  // the length of x
  std::vector<Block> blocks;
  std::vector<int> block_of;
  Pairs pairs;  // each once, and none that the root has settled
  std::vector<std::vector<int>> partners;
  States root;
};

// Numbers the groups of variables that rows and pairs tie together, and gives each variable's.
std::vector<int> group_variables(PackedView rows, const Pairs& pairs);

}  // namespace extremal::complementary
