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
  struct Slot {
    uint64_t tag;  // 0 in an empty slot
    uint32_t at, facet;
  };
  struct alignas(64) Workspace {
    Buffer<uint64_t> hashes;
    Buffer<Slot> table;
  };

  // Where each bucket of a chunk of facets begins in `entries_`, and where the last ends.
  uint32_t* starts(size_t chunk) { return &starts_[chunk * (buckets_ + 1)]; }
  void sort_chunk(size_t chunk, Buffer<uint64_t>& hashes);
  bool match_bucket(size_t bucket, Buffer<Slot>& table);

  size_t facets_ = 0, size_ = 0, step_ = 0, chunks_ = 0, buckets_ = 0;
  uint64_t salt_ = 0;
  Buffer<uint32_t> rows_, partners_, starts_;
  Buffer<uint64_t> entries_;
  std::vector<Workspace> workspaces_;
};

}  // namespace extremal
