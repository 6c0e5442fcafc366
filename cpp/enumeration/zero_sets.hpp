// The zero sets of many rays, and the two searches that double description makes among them.
#pragma once

#include <span>
#include <vector>

#include "arithmetic/buffer.hpp"
#include "arithmetic/words.hpp"

namespace extremal {

// One bit for each of 512 sets.
struct alignas(64) Lanes {
  static constexpr int kCount = 512, kWords = kCount / 64;
  void set(size_t lane) { words[lane / 64] |= Word{1} << lane % 64; }
  void reset(size_t lane) { words[lane / 64] &= ~(Word{1} << lane % 64); }
  Word words[kWords];
};

// A Buffer of Lanes, kept on cache lines.
class AlignedLanes {
 public:
  AlignedLanes() = default;
  AlignedLanes(AlignedLanes&&) = default;
  AlignedLanes& operator=(AlignedLanes&&) = default;

  Lanes* data() const {
    return reinterpret_cast<Lanes*>(const_cast<char*>(bytes_.data()) + offset_);
  }
  Lanes& operator[](size_t i) { return data()[i]; }
  void append_cleared(size_t count);

 private:
  Buffer<char> bytes_;
  size_t size_ = 0, offset_ = 0;
};

// A subset of the slots of a ZeroSets.
struct Selection {
  void clear(size_t slots) { blocks.assign((slots + Lanes::kCount - 1) / Lanes::kCount, Lanes{}); }
  void add(size_t slot) { blocks[slot / Lanes::kCount].set(slot % Lanes::kCount); }
  void remove(size_t slot) { blocks[slot / Lanes::kCount].reset(slot % Lanes::kCount); }
  bool has(size_t slot) const {
    return blocks[slot / Lanes::kCount].words[slot % Lanes::kCount / 64] >> slot % 64 & 1;
  }
  template <class Action>
  void for_each(const Action& action) const {
    uint32_t first = 0;
    for (const Lanes& block : blocks) {
      for (Word rest : block.words) {
        for (; rest; rest &= rest - 1) action(first + std::countr_zero(rest));
        first += 64;
      }
    }
  }

  std::vector<Lanes> blocks;
};

// Asks for the sets that have every `required` element, and all but `max_missing` of `wanted`.
struct SetQuery {
  std::span<const uint32_t> required, wanted;
  int max_missing = 0;
};

// Sets in numbered slots, with a bit-pattern tree over them (Terzer and Stelling, "Large-scale
// computation of elementary flux modes with bit pattern trees"). The tree is 512-ary and stored by
// element: a block holds, for each element, which of its 512 sets have it, and a summary holds the
// same for the unions of 512 blocks. So one vector operation tests 512 sets, or 512 subtrees.
class ZeroSets {
 public:
  size_t size() const { return size_; }
  int elements() const { return elements_; }
  int words() const { return words_; }
  const Word* set(size_t slot) const { return sets_.data() + slot * words_; }

  // Returns the new element, which no set has yet. `words()` may grow.
  int add_element();
  void insert(size_t slot, int element);
  // The set may have fewer words than `words()`.
  void append(const Word* set, int words);

  // Orders the slots so that each block's sets agree on many elements, which makes unions small.
  void cluster(std::vector<uint32_t>& slots) const;
  // These slots only, in this order.
  ZeroSets subset(const std::vector<uint32_t>& slots) const { return subset(slots, words_); }

  static constexpr int kSample = 64;
  // For each element, how many of kSample evenly spaced slots have it.
  std::vector<int> sample_frequencies(std::span<const uint32_t> slots) const;

  // Appends the matching slots among `candidates`, in order, and stops soon after `enough`.
  void search(const SetQuery& query, const Selection& candidates, std::vector<uint32_t>& found,
              size_t enough = SIZE_MAX) const;
  // Removes from the selection the slots whose sets have none of these elements.
  void keep_meeting(std::span<const uint32_t> elements, Selection& selection) const;

 private:
  ZeroSets subset(const std::vector<uint32_t>& slots, int words) const;
  void index_all(size_t size);
  void cluster(std::span<uint32_t> slots) const;

  size_t size_ = 0;
  int elements_ = 0, words_ = 1;
  Buffer<Word> sets_;
  AlignedLanes blocks_, summaries_;  // 64 * words_ entries for each
};

}  // namespace extremal
