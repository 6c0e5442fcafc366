#include "enumeration/random_walk.hpp"

#include <random>

namespace extremal {

Packed random_walks(const BasisGraph& graph, const std::vector<std::vector<int>>& starts,
                    const std::vector<int>& kept, size_t steps, uint64_t seed, Control& control) {
  const int degree = graph.degree();
  Packed visits(starts.size() * steps, degree + 1);
  control.parallel_for(starts.size(), [&](size_t walk, int) {
    if (!graph.root() || std::ssize(starts[walk]) != degree) {
      throw std::invalid_argument("not a node of this graph");
    }
    Tableau node = *graph.root();
    graph.move_to(node, starts[walk], control);
    std::vector<int> columns, cobasis;
    for (int j = 0; j < degree; ++j) {
      if (std::ranges::count(kept, node.column_labels[j]) == 0) columns.push_back(j);
    }
    std::mt19937_64 random(seed * starts.size() + walk);
    for (size_t step = 0; step < steps; ++step) {
      control.poll();
      // Resting now and then breaks the parity of a bipartite graph.
      if (const size_t k = random() % (columns.size() + 1); k < columns.size()) {
        node.pivot(graph.leaving_row(node, columns[k]), columns[k]);
      }
      cobasis.assign(1, graph.stands_for_ray(node));
      graph.append_cobasis(node, cobasis);
      std::ranges::copy(cobasis, visits.row(walk * steps + step));
    }
  });
  return visits;
}

}  // namespace extremal
