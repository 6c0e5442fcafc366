#include "complementary/system.hpp"

#include <numeric>

namespace extremal::complementary {
namespace {

Packed block_matrix(PackedView rows, const Block& block) {
  const int unknowns = rows.columns - 1;
  Packed matrix(block.row_variables.size(), static_cast<int>(block.column_variables.size()),
                rows.width);
  for (size_t i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < matrix.columns(); ++j) {
      std::copy_n(rows.entry(block.row_variables[i] - unknowns, block.column_variables[j] + 1),
                  rows.width, matrix.entry(i, j));
    }
  }
  return matrix;
}

}  // namespace

std::vector<int> group_variables(PackedView rows, const Pairs& pairs) {
  const int unknowns = rows.columns - 1, count = unknowns + static_cast<int>(rows.rows);
  std::vector<int> parent(count);
  std::iota(parent.begin(), parent.end(), 0);
  const auto find = [&](int v) {
    while (parent[v] != v) v = parent[v] = parent[parent[v]];
    return v;
  };
  const auto unite = [&](int u, int v) {
    u = find(u), v = find(v);
    parent[std::max(u, v)] = std::min(u, v);
  };
  for (int s = unknowns; s < count; ++s) {
    for (int x = 0; x < unknowns; ++x) {
      if (rows.sign(s - unknowns, x + 1) != 0) unite(s, x);
    }
  }
  for (const auto& [u, v] : pairs) unite(u, v);
  std::vector<int> groups(count);
  for (int v = 0, next = 0; v < count; ++v) groups[v] = find(v) == v ? next++ : groups[find(v)];
  return groups;
}

System::System(PackedView rows, int equations, const Pairs& all_pairs)
    : unknowns(rows.columns - 1),
      block_of(group_variables(rows, {})),
      partners(variables()),
      root(variables(), State::kOpen) {
  for (int v = 0; v < variables(); ++v) {
    if (block_of[v] == static_cast<int>(blocks.size())) blocks.push_back({{}, {kConstant}, {}});
    Block& block = blocks[block_of[v]];
    (v < unknowns ? block.column_variables : block.row_variables).push_back(v);
  }
  for (Block& block : blocks) block.matrix = block_matrix(rows, block);

  std::fill_n(root.begin() + unknowns, equations, State::kZero);
  for (const auto& [u, v] : all_pairs) {
    if (u == v) root[u] = State::kZero;
  }
  for (const auto& [u, v] : all_pairs) {
    if (root[u] == State::kOpen && root[v] == State::kOpen) pairs.push_back(std::minmax(u, v));
  }
  std::sort(pairs.begin(), pairs.end());
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  for (const auto& [u, v] : pairs) {
    partners[u].push_back(v);
    partners[v].push_back(u);
  }
}

}  // namespace extremal::complementary
