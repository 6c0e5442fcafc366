// The edges of a cone that cross a hyperplane, found from zero sets alone by Tone's three tests.
#pragma once

#include <utility>
#include <vector>

#include "enumeration/zero_sets.hpp"
#include "run/control.hpp"

namespace extremal {

// The rays on the larger side of the hyperplane, among which the others look for neighbours.
// They have positions in `sets()`, and slots in the ZeroSets that they came from.
class FarSide {
 public:
  static constexpr uint32_t kNowhere = UINT32_MAX;

  FarSide(const ZeroSets& zeros, const std::vector<uint32_t>& slots, size_t searches);

  const ZeroSets& sets() const { return slots_.empty() ? all_ : own_; }
  const Selection& positions() const { return positions_; }
  uint32_t slot(uint32_t position) const { return slots_.empty() ? position : slots_[position]; }
  uint32_t position(uint32_t slot) const { return slots_.empty() ? slot : position_of_slot_[slot]; }

  // A search ends soonest when it starts with the elements that fewest rays have.
  void sort_rarest_first(const std::vector<uint32_t>& elements, std::vector<uint32_t>& out) const;

 private:
  const ZeroSets& all_;
  ZeroSets own_;
  std::vector<uint32_t> slots_, position_of_slot_;
  Selection positions_;
  std::vector<int> frequencies_;
};

struct EdgeProblem {
  const ZeroSets& zeros;
  const Selection& live;
  const FarSide& far_side;
  const std::vector<std::pair<int, int>>& pairs;
  int dimension;
};

class EdgeFinder {
 public:
  EdgeFinder(const EdgeProblem& problem, Control& control);

  // Appends the edges from this ray to the far side along which no pair is broken.
  void find_from(uint32_t ray);

  std::vector<std::pair<uint32_t, uint32_t>> edges;  // (near slot, far slot)
  std::vector<Word> zeros;                           // the zero set of each edge

 private:
  void list_elements(const Word* set, std::vector<uint32_t>& out) const;
  bool lacks_just_one(const Word* set) const;
  bool is_refuted(uint32_t other);
  bool is_edge(uint32_t ray, uint32_t other);
  void use_witness(uint32_t ray, uint32_t witness);

  const EdgeProblem& problem_;
  Control& control_;
  const int words_;
  std::vector<Word> common_;
  std::vector<uint32_t> elements_, required_, candidates_, witnesses_, face_, scratch_;
  // Where candidates are dense, those that no witness has refuted; otherwise empty.
  Selection open_;
  size_t examined_ = 0;
};

}  // namespace extremal
