// The vector kernel of ZeroSets::search, compiled for several instruction sets.
#pragma once

#include <string>

#include "enumeration/zero_sets.hpp"

namespace extremal {

struct SetTree {
  const Lanes *blocks, *summaries;
  size_t stride;
};

void search_tree(const SetTree& tree, const SetQuery& query, const Selection& candidates,
                 std::vector<uint32_t>& found, size_t enough);

// The kernels that this processor can run. The last is the default.
std::vector<std::string> available_set_kernels();
// For tests. All kernels give the same results, so a change never disturbs a running search.
void use_set_kernel(const std::string& name);

}  // namespace extremal
