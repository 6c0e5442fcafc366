#include "enumeration/ridge_matcher.hpp"

#include <bit>

#include "enumeration/ray_combiner.hpp"

namespace extremal {
namespace {

// An entry holds a ridge's place in its chunk. Above that is its hash, and later its partner.
constexpr int kPlaceBits = 15;
constexpr uint64_t kPlaceMask = (1 << kPlaceBits) - 1;
constexpr size_t kRidgesPerBucket = 4096, kMostBuckets = 256;

}  // namespace

void RidgeMatcher::reset(size_t facets, int size) {
  facets_ = facets;
  size_ = size;
  // Beyond this, false matches would be too frequent.
  if (facets_ * size_ > 1 << 30 || size_ > kPlaceMask) throw OutOfRoom();
  rows_.resize(facets_ * size_);
  partners_.resize(facets_ * size_);
  entries_.resize(facets_ * size_);
}

// Ridges are sorted into buckets by hash, so that each table fits a cache and has one thread.
void RidgeMatcher::match(Control& control) {
  step_ = 1 + kPlaceMask / 2 / size_;
  chunks_ = (facets_ + step_ - 1) / step_;
  buckets_ = std::min(kMostBuckets, std::bit_ceil(facets_ * size_ / kRidgesPerBucket));
  starts_.resize(chunks_ * (buckets_ + 1));
  workspaces_.resize(std::max<size_t>(workspaces_.size(), control.threads()));
  for (std::atomic<bool> failed = true; failed.exchange(false); salt_ += uint64_t{1} << 32) {
    control.parallel_for(chunks_, [&](size_t chunk, int worker) {
      if (chunk > 0) control.poll();
      sort_chunk(chunk, workspaces_[worker].hashes);
    });
    control.parallel_for(buckets_, [&](size_t bucket, int worker) {
      if (bucket > 0) control.poll();
      if (!match_bucket(bucket, workspaces_[worker].table)) failed = true;
    });
  }
  control.parallel_for(chunks_, [&](size_t chunk, int) {
    uint32_t* const partners = &partners_[chunk * step_ * size_];
    std::fill_n(partners, std::min(step_, facets_ - chunk * step_) * size_, 0);
    for (size_t at = starts(chunk)[0], end = starts(chunk)[buckets_]; at < end; ++at) {
      partners[entries_[at] & kPlaceMask] = entries_[at] >> kPlaceBits;
    }
  });
}

void RidgeMatcher::sort_chunk(size_t chunk, Buffer<uint64_t>& hashes) {
  const size_t size = size_, last_bucket = buckets_ - 1;
  const size_t count = std::min(step_, facets_ - chunk * step_) * size;
  const uint32_t* const rows = rows_of(chunk * step_);
  hashes.resize(count);
  uint32_t next[kMostBuckets];
  std::fill_n(next, buckets_, 0);
  for (size_t first = 0; first < count; first += size) {
    uint64_t all = 0;
    for (size_t i = first; i < first + size; ++i) all += hashes[i] = scrambled(salt_ + rows[i] + 1);
    for (size_t i = first; i < first + size; ++i) {
      hashes[i] = all - hashes[i];
      next[hashes[i] & last_bucket] += rows[i] != kApex;
    }
  }
  uint32_t* const bounds = starts(chunk);
  bounds[0] = chunk * step_ * size;
  for (size_t b = 0; b < buckets_; ++b)
    bounds[b + 1] = bounds[b] + std::exchange(next[b], bounds[b]);
  for (size_t i = 0; i < count; ++i) {
    if (rows[i] != kApex) entries_[next[hashes[i] & last_bucket]++] = (hashes[i] & ~kPlaceMask) | i;
  }
}

bool RidgeMatcher::match_bucket(size_t bucket, Buffer<Slot>& table) {
  constexpr uint32_t kMatched = UINT32_MAX;
  size_t count = 0;
  for (size_t chunk = 0; chunk < chunks_; ++chunk) {
    count += starts(chunk)[bucket + 1] - starts(chunk)[bucket];
  }
  // Half of the ridges make an entry, so the table is a quarter full.
  const size_t slots = 2 * count + 1;
  table.resize(slots);
  std::fill_n(table.data(), slots, Slot{});
  // Exact for places and sizes below 2^16, and faster than a division.
  const uint64_t reciprocal = (uint64_t{1} << 32) / size_ + 1;
  for (size_t chunk = 0; chunk < chunks_; ++chunk) {
    if (chunk + 1 < chunks_) prefetch(&entries_[starts(chunk + 1)[bucket]], 256);
    const uint32_t end = starts(chunk)[bucket + 1];
    for (uint32_t at = starts(chunk)[bucket]; at < end; ++at) {
      const uint64_t place = entries_[at] & kPlaceMask, tag = entries_[at] | kPlaceMask;
      const uint32_t facet = chunk * step_ + (place * reciprocal >> 32);
      size_t index = (tag >> 32) * slots >> 32;
      while (table[index].tag && table[index].tag != tag) index = index + 1 < slots ? index + 1 : 0;
      Slot& slot = table[index];
      if (!slot.tag) {
        slot = {tag, at, facet};
        continue;
      }
      if (slot.at == kMatched) return false;
      entries_[at] = uint64_t{slot.facet} << kPlaceBits | place;
      entries_[slot.at] = uint64_t{facet} << kPlaceBits | (entries_[slot.at] & kPlaceMask);
      slot.at = kMatched;
    }
  }
  return true;
}

}  // namespace extremal
