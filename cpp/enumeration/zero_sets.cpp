#include "enumeration/zero_sets.hpp"

#include <numeric>

#include "enumeration/set_search.hpp"

namespace extremal {

int ZeroSets::add_element() {
  if (elements_ == 64 * words_) {
    std::vector<uint32_t> all(size_);
    std::iota(all.begin(), all.end(), 0);
    rebuild(all, words_ + 1 + words_ / 4);
  }
  return elements_++;
}

void ZeroSets::insert(size_t slot, int element) {
  const size_t block = slot / Lanes::kCount, stride = 64 * words_;
  sets_[slot * words_ + element / 64] |= Word{1} << element % 64;
  blocks_[block * stride + element].set(slot % Lanes::kCount);
  summaries_[block / Lanes::kCount * stride + element].set(block % Lanes::kCount);
}

void ZeroSets::append(const Word* set, int words) {
  const size_t slot = size_++, block = slot / Lanes::kCount, stride = 64 * words_;
  if (slot % Lanes::kCount == 0) {
    blocks_.resize(blocks_.size() + stride);
    if (block % Lanes::kCount == 0) summaries_.resize(summaries_.size() + stride);
  }
  sets_.resize(size_ * words_);
  Lanes* const members = &blocks_[block * stride];
  Lanes* const unions = &summaries_[block / Lanes::kCount * stride];
  Word* const copy = &sets_[slot * words_];
  for (int k = 0; k < words_; ++k) {
    copy[k] = k < words ? set[k] : 0;
    for (Word rest = copy[k]; rest; rest &= rest - 1) {
      members[64 * k + std::countr_zero(rest)].set(slot % Lanes::kCount);
    }
    // What the set before it has is in the union already.
    const Word known = slot % Lanes::kCount ? copy[k - words_] : 0;
    for (Word rest = copy[k] & ~known; rest; rest &= rest - 1) {
      unions[64 * k + std::countr_zero(rest)].set(block % Lanes::kCount);
    }
  }
}

void ZeroSets::keep(const std::vector<uint32_t>& slots) { rebuild(slots, words_); }

void ZeroSets::rebuild(const std::vector<uint32_t>& slots, int words) {
  const Buffer<Word> old_sets = std::exchange(sets_, {});
  const int old_words = std::exchange(words_, words);
  size_ = 0;
  blocks_.resize(0);
  summaries_.resize(0);
  for (size_t slot : slots) append(&old_sets[slot * old_words], old_words);
}

void ZeroSets::cluster(std::vector<uint32_t>& slots) const { cluster(std::span(slots)); }

// Splits on the element that divides a sample most evenly, as a k-d tree does.
void ZeroSets::cluster(std::span<uint32_t> slots) const {
  constexpr int kSample = 64;
  std::vector<int> counts;
  while (slots.size() > Lanes::kCount / 2) {
    counts.assign(elements_, 0);
    for (size_t i = 0; i < kSample; ++i) {
      const Word* sample = set(slots[i * slots.size() / kSample]);
      for (int k = 0; k < words_; ++k) {
        for (Word rest = sample[k]; rest; rest &= rest - 1)
          ++counts[64 * k + std::countr_zero(rest)];
      }
    }
    const auto evenest = std::min_element(counts.begin(), counts.end(), [](int a, int b) {
      return std::abs(2 * a - kSample) < std::abs(2 * b - kSample);
    });
    if (std::min(*evenest, kSample - *evenest) < kSample / 16) return;
    const size_t element = evenest - counts.begin();
    size_t lacking = 0;
    for (uint32_t& slot : slots) {
      const bool has = set(slot)[element / 64] >> element % 64 & 1;
      std::swap(slot, slots[lacking]);
      lacking += !has;
    }
    cluster(slots.first(lacking));
    slots = slots.subspan(lacking);
  }
}

void ZeroSets::search(const SetQuery& query, const Selection& candidates,
                      std::vector<uint32_t>& found, size_t enough) const {
  search_tree({blocks_.data(), summaries_.data(), 64 * static_cast<size_t>(words_)}, query,
              candidates, found, enough);
}

}  // namespace extremal
