#include "enumeration/ridge_matcher.hpp"

#include <bit>

#include "enumeration/ray_combiner.hpp"

namespace extremal {
namespace {

uint64_t scrambled(uint64_t value) {
  value = (value ^ value >> 31) * 0x9e3779b97f4a7c15;
  value = (value ^ value >> 29) * 0xbf58476d1ce4e5b9;
  return value ^ value >> 32;
}

}  // namespace

void RidgeMatcher::reset(size_t facets, int size) {
  facets_ = facets;
  size_ = size;
  if (facets_ * size_ > 1 << 30) throw OutOfRoom();  // false matches would be too frequent
  rows_.resize(facets_ * size_);
  partners_.resize(facets_ * size_);
}

void RidgeMatcher::match(Control& control) {
  while (!try_to_match(control)) salt_ += uint64_t{1} << 32;
}

bool RidgeMatcher::try_to_match(Control& control) {
  // An entry is 0 or holds 32 bits of hash above a ridge's number plus one.
  constexpr uint64_t kMatched = UINT32_MAX;
  constexpr size_t kAhead = 32;
  const size_t entries = facets_ * size_ + 2;
  table_.resize(entries);
  std::fill_n(table_.data(), entries, 0);

  struct Ridge {
    uint64_t hash;
    uint32_t number, facet;
  };
  const auto home = [&](uint64_t hash) { return (hash >> 32) * entries >> 32; };
  const auto enter = [&](const Ridge& ridge) {
    const uint64_t tag = ridge.hash << 32;
    size_t at = home(ridge.hash);
    while (table_[at] && (table_[at] ^ tag) >> 32) at = at + 1 == entries ? 0 : at + 1;
    const uint32_t other = static_cast<uint32_t>(table_[at]);
    table_[at] = tag | (other ? kMatched : ridge.number + 1);
    if (other == kMatched) return false;
    if (other) {
      partners_[other - 1] = ridge.facet;
      partners_[ridge.number] = (other - 1) / static_cast<uint32_t>(size_);
    }
    return true;
  };

  // Ridges wait in a ring while their entries are fetched.
  Ridge waiting[kAhead];
  size_t count = 0;
  std::vector<uint64_t> keys(size_);
  for (uint32_t facet = 0; facet < facets_; ++facet) {
    if (facet % 4096 == 4095) control.poll();
    const uint32_t* rows = rows_of(facet);
    uint64_t all = 0;
    for (size_t k = 0; k < size_; ++k) all += keys[k] = scrambled(salt_ + rows[k] + 1);
    for (size_t k = 0; k < size_; ++k) {
      const auto number = static_cast<uint32_t>(facet * size_ + k);
      partners_[number] = 0;
      if (rows[k] == kApex) continue;
      Ridge& slot = waiting[count % kAhead];
      if (count++ >= kAhead && !enter(slot)) return false;
      slot = {all - keys[k], number, facet};
      __builtin_prefetch(&table_[home(slot.hash)]);
    }
  }
  for (size_t i = count - std::min(count, kAhead); i < count; ++i) {
    if (!enter(waiting[i % kAhead])) return false;
  }
  return true;
}

}  // namespace extremal
