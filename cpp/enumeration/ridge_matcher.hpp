// Finds which of a set of new facets are neighbours.
#pragma once

#include <cstdint>

#include "arithmetic/buffer.hpp"
#include "run/control.hpp"

namespace extremal {

// The facets are simplices with a common apex, and each ridge through the apex lies in exactly two
// of them. Ridges are matched by a hash of their rows. A false match would bring a third ridge to
// the same entry, which is noticed, and then the matching starts over with another hash.
class RidgeMatcher {
 public:
  static constexpr uint32_t kApex = UINT32_MAX;

  void reset(size_t facets, int size);
  // To be filled with the facet's `size` rows, one of them kApex.
  uint32_t* rows_of(size_t facet) { return &rows_[facet * size_]; }

  void match(Control& control);
  // The facet across the ridge that lacks this position's row; 0 for the apex.
  uint32_t partner(size_t facet, int position) const { return partners_[facet * size_ + position]; }

 private:
  struct Ridge {
    uint64_t hash;
    uint32_t number, facet;
  };

  size_t home(uint64_t hash) const;
  bool enter(const Ridge& ridge, bool is_shared);
  bool match_facets(size_t begin, size_t end, bool is_shared);

  size_t facets_ = 0, size_ = 0;
  uint64_t salt_ = 0;
  Buffer<uint32_t> rows_, partners_;
  Buffer<uint64_t> table_;
};

}  // namespace extremal
