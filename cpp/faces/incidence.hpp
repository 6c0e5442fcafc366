// The combinatorics of a pointed cone, from which of its extreme rays lie on which facets.
// Everything here holds for the dual cone too, with the two kinds exchanged.
#pragma once

#include <span>
#include <vector>

#include "arithmetic/packed.hpp"
#include "run/control.hpp"

namespace extremal {

using Indices = std::span<const int>;

struct IndicesHash {
  size_t operator()(const std::vector<int>& indices) const {
    size_t hash = 0;
    for (int index : indices) hash = (hash ^ hash >> 29) * 0x9E3779B97F4A7C15 + index + 1;
    return hash;
  }
};

// Sorted lists of numbers below `universe`: the pattern of a sparse matrix, by rows.
struct Lists {
  size_t size() const { return starts.size() - 1; }
  Indices operator[](size_t i) const {
    return {items.data() + starts[i], items.data() + starts[i + 1]};
  }
  void end_list() { starts.push_back(items.size()); }
  Lists transposed() const;

  int universe = 0;
  std::vector<size_t> starts{0};
  std::vector<int> items;
};

// For each row of `left`, the rows of `right` whose product with it is zero.
Lists zero_products(PackedView left, PackedView right, Control& control);

// The first of each maximal list among those that lack something, and the lists that lack nothing.
std::pair<std::vector<int>, std::vector<int>> maximal_lists(const Lists& lists, Control& control);

// The facets of one facet, which are its maximal intersections with the others.
class RidgeFinder {
 public:
  // `dimension` is the cone's, and at least 3. Returns the neighbouring facets, one for each ridge.
  const std::vector<int>& neighbours(const Lists& by_facet, const Lists& by_ray, int facet,
                                     int dimension);
  // Those ridges, as places in the facet's own list of rays.
  Lists ridges() const;

 private:
  int size_ = 0, words_ = 0;
  std::vector<int> counts_, touched_, candidates_, neighbours_;
  std::vector<Word> sets_;
};

// For each facet, those that it meets in a ridge.
Lists adjacency(const Lists& by_facet, int dimension, Control& control);

// The numbers of faces of codimension 1, 2, ..., `depth`, but for those inside `excluded`, which
// lists the rays of a face.
std::vector<uint64_t> count_faces(const Lists& by_facet, Indices excluded, int depth,
                                  Control& control);

}  // namespace extremal
