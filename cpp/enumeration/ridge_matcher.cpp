#include "enumeration/ridge_matcher.hpp"

#include <bit>

#include "enumeration/ray_combiner.hpp"

namespace extremal {

void RidgeMatcher::reset(size_t facets, int size) {
  facets_ = facets;
  size_ = size;
  if (facets_ * size_ > 1 << 30) throw OutOfRoom();  // false matches would be too frequent
  rows_.resize(facets_ * size_);
  partners_.resize(facets_ * size_);
}

void RidgeMatcher::match(Control& control) {
  constexpr size_t kStep = 2048;
  const size_t chunks = (facets_ + kStep - 1) / kStep;
  const bool is_shared = chunks > 1 && control.threads() > 1;
  table_.resize(facets_ * size_ + 2);
  for (std::atomic<bool> failed = true; failed.exchange(false); salt_ += uint64_t{1} << 32) {
    control.parallel_for(chunks, [&](size_t chunk, int) {
      std::fill(table_.data() + table_.size() * chunk / chunks,
                table_.data() + table_.size() * (chunk + 1) / chunks, 0);
    });
    control.parallel_for(chunks, [&](size_t chunk, int) {
      if (chunk > 0) control.poll();
      if (!match_facets(chunk * kStep, std::min(facets_, (chunk + 1) * kStep), is_shared)) {
        failed = true;
      }
    });
  }
}

size_t RidgeMatcher::home(uint64_t hash) const { return (hash >> 32) * table_.size() >> 32; }

// An entry is 0 or holds 32 bits of hash above a ridge's number plus one.
inline bool RidgeMatcher::enter(const Ridge& ridge, bool is_shared) {
  constexpr uint64_t kMatched = UINT32_MAX;
  const uint64_t tag = ridge.hash << 32;
  for (size_t at = home(ridge.hash);;) {
    const std::atomic_ref entry(table_[at]);
    uint64_t seen = entry.load(std::memory_order_relaxed);
    if (seen && (seen ^ tag) >> 32) {
      at = at + 1 == table_.size() ? 0 : at + 1;
      continue;
    }
    const uint32_t other = static_cast<uint32_t>(seen);
    if (other == kMatched) return false;
    const uint64_t wanted = tag | (other ? kMatched : ridge.number + 1);
    if (!is_shared) {
      entry.store(wanted, std::memory_order_relaxed);
    } else if (!entry.compare_exchange_strong(seen, wanted, std::memory_order_relaxed)) {
      continue;
    }
    if (other) {
      partners_[other - 1] = ridge.facet;
      partners_[ridge.number] = (other - 1) / static_cast<uint32_t>(size_);
    }
    return true;
  }
}

bool RidgeMatcher::match_facets(size_t begin, size_t end, bool is_shared) {
  // Ridges wait in a ring while their entries are fetched.
  constexpr size_t kAhead = 32;
  Ridge waiting[kAhead];
  size_t count = 0;
  std::vector<uint64_t> keys(size_);
  for (uint32_t facet = begin; facet < end; ++facet) {
    const uint32_t* rows = rows_of(facet);
    uint64_t all = 0;
    for (size_t k = 0; k < size_; ++k) all += keys[k] = scrambled(salt_ + rows[k] + 1);
    for (size_t k = 0; k < size_; ++k) {
      const auto number = static_cast<uint32_t>(facet * size_ + k);
      if (rows[k] == kApex) {
        partners_[number] = 0;
        continue;
      }
      Ridge& slot = waiting[count % kAhead];
      if (count++ >= kAhead && !enter(slot, is_shared)) return false;
      slot = {all - keys[k], number, facet};
      __builtin_prefetch(&table_[home(slot.hash)], 1);
    }
  }
  for (size_t i = count - std::min(count, kAhead); i < count; ++i) {
    if (!enter(waiting[i % kAhead], is_shared)) return false;
  }
  return true;
}

}  // namespace extremal
