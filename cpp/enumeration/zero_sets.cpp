#include "enumeration/zero_sets.hpp"

#include <cstring>
#include <numeric>

#include "enumeration/set_search.hpp"

namespace extremal {

namespace {

// Swaps ever smaller blocks across the diagonal.
void transpose(Word (&square)[64]) {
  Word mask = 0xffffffff;
#pragma GCC unroll 6
  for (int size = 32; size > 0; size /= 2, mask ^= mask << size) {
    for (int base = 0; base < 64; base += 2 * size) {
      for (int i = base; i < base + size; ++i) {
        const Word swapped = (square[i] >> size ^ square[i + size]) & mask;
        square[i] ^= swapped << size;
        square[i + size] ^= swapped;
      }
    }
  }
}

}  // namespace

void AlignedLanes::append_cleared(size_t count) {
  bytes_.resize((size_ + count + 1) * sizeof(Lanes));
  const size_t offset = -reinterpret_cast<size_t>(bytes_.data()) % alignof(Lanes);
  if (offset != offset_) std::memmove(&bytes_[offset], &bytes_[offset_], size_ * sizeof(Lanes));
  offset_ = offset;
  std::fill_n(data() + size_, count, Lanes{});
  size_ += count;
}

int ZeroSets::add_element() {
  if (elements_ == 64 * words_) {
    std::vector<uint32_t> all(size_);
    std::iota(all.begin(), all.end(), 0);
    *this = subset(all, words_ + 1 + words_ / 4);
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
    blocks_.append_cleared(stride);
    if (block % Lanes::kCount == 0) summaries_.append_cleared(stride);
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

ZeroSets ZeroSets::subset(const std::vector<uint32_t>& slots, int words) const {
  ZeroSets result;
  result.elements_ = elements_;
  result.words_ = words;
  result.sets_.resize(slots.size() * words);
  for (size_t i = 0; i < slots.size(); ++i) {
    if (i + 16 < slots.size()) __builtin_prefetch(set(slots[i + 16]));
    for (int k = 0; k < words; ++k) result.sets_[i * words + k] = k < words_ ? set(slots[i])[k] : 0;
  }
  result.index_all(slots.size());
  return result;
}

// Fills the tree by transposing 64 x 64 bits at a time.
void ZeroSets::index_all(size_t size) {
  size_ = size;
  const size_t stride = 64 * words_, blocks = (size + Lanes::kCount - 1) / Lanes::kCount;
  blocks_.append_cleared(blocks * stride);
  summaries_.append_cleared((blocks + Lanes::kCount - 1) / Lanes::kCount * stride);
  for (size_t first = 0; first < size; first += 64) {
    const size_t block = first / Lanes::kCount;
    for (int k = 0; k < words_; ++k) {
      Word square[64];
      for (size_t i = 0; i < 64; ++i) square[i] = first + i < size ? set(first + i)[k] : 0;
      transpose(square);
      Lanes* members = &blocks_[block * stride + 64 * k];
      Lanes* unions = &summaries_[block / Lanes::kCount * stride + 64 * k];
      for (int i = 0; i < 64; ++i) {
        members[i].words[first % Lanes::kCount / 64] = square[i];
        unions[i].words[block % Lanes::kCount / 64] |= Word{square[i] != 0} << block % 64;
      }
    }
  }
}

std::vector<int> ZeroSets::sample_frequencies(std::span<const uint32_t> slots) const {
  std::vector<int> counts(64 * words_);
  for (int k = 0; k < words_ && !slots.empty(); ++k) {
    Word square[kSample];
    for (size_t i = 0; i < kSample; ++i) square[i] = set(slots[i * slots.size() / kSample])[k];
    transpose(square);
    for (int i = 0; i < 64; ++i) counts[64 * k + i] = std::popcount(square[i]);
  }
  return counts;
}

void ZeroSets::cluster(std::vector<uint32_t>& slots) const { cluster(std::span(slots)); }

// Splits on the element that divides a sample most evenly, as a k-d tree does.
void ZeroSets::cluster(std::span<uint32_t> slots) const {
  while (slots.size() > Lanes::kCount / 2) {
    const std::vector<int> counts = sample_frequencies(slots);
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

void ZeroSets::keep_meeting(std::span<const uint32_t> elements, Selection& selection) const {
  const Lanes* members = blocks_.data();
  for (Lanes& selected : selection.blocks) {
    Lanes any{};
    for (uint32_t element : elements) {
      for (int k = 0; k < Lanes::kWords; ++k) any.words[k] |= members[element].words[k];
    }
    for (int k = 0; k < Lanes::kWords; ++k) selected.words[k] &= any.words[k];
    members += 64 * words_;
  }
}

void ZeroSets::search(const SetQuery& query, const Selection& candidates,
                      std::vector<uint32_t>& found, size_t enough) const {
  search_tree({blocks_.data(), summaries_.data(), 64 * static_cast<size_t>(words_)}, query,
              candidates, found, enough);
}

}  // namespace extremal
