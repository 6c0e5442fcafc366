// The double description method of Motzkin, Raiffa, Thompson and Thrall, with the pruning of
// K. Tone's algorithm for the complementary extremal rays of a polyhedral cone.
#pragma once

#include <utility>
#include <vector>

#include "arithmetic/packed.hpp"
#include "enumeration/zero_sets.hpp"
#include "run/control.hpp"

namespace extremal {

// Finds the extreme rays of {x : rows x >= 0} on which, for each pair of rows, one row is zero.
// The rows must have full column rank. They are inserted in order.
class DoubleDescription {
 public:
  using Pairs = std::vector<std::pair<size_t, size_t>>;

  DoubleDescription(PackedView rows, const Pairs& pairs, Control& control);
  // Goes on from the extreme rays of the cone of the first `known` rows, which must be pointed.
  DoubleDescription(PackedView rows, size_t known, PackedView rays, Control& control);

  // Inserts rows until none is left, and returns true, or until `seconds` have passed or there are
  // more than `max_rays`. After an exception the rays are those of the last row that was completed.
  bool advance(double seconds, double max_bytes, Control& control, size_t max_rays = SIZE_MAX);

  size_t ray_count() const { return live_count_; }
  size_t rows_left() const { return waiting_.size(); }
  // Primitive, and in an order that does not depend on the threads.
  Packed rays(Control& control, size_t most = SIZE_MAX) const;

 private:
  struct Offspring;

  void start_from(PackedView rays, const std::vector<size_t>& rows, Control& control);
  void insert(size_t row, double max_bytes, Control& control);
  void classify(size_t row, Control& control);
  std::vector<Offspring> find_offspring(double max_bytes, Control& control) const;
  Offspring cut_edges(const std::vector<std::pair<uint32_t, uint32_t>>& edges,
                      Control& control) const;
  void store_coordinates(std::vector<Offspring>& offspring, Control& control);
  int record_row(size_t row);
  void add_slot(int bits, const Word* zeros, int words);
  void remove_ray(uint32_t slot);
  void compact(Control& control);
  Packed gathered(const std::vector<uint32_t>& slots, int width, Control& control) const;
  std::vector<uint32_t> live_slots() const;

  Packed rows_;
  int dimension_;
  std::vector<size_t> waiting_;  // last to be inserted first
  std::vector<std::vector<size_t>> row_partners_;

  // Rows that matter become elements of the zero sets, numbered as they are inserted.
  std::vector<int> element_of_row_;
  std::vector<std::pair<int, int>> element_pairs_;

  // A removed ray leaves its slot empty until the next compaction.
  Packed rays_;
  std::vector<int> ray_bits_;
  int max_ray_bits_ = 0;
  ZeroSets zeros_;
  Selection live_;
  size_t live_count_ = 0, changes_ = 0;

  // For the row being inserted.
  Packed values_;
  std::vector<uint32_t> positive_, negative_, zero_;
};

}  // namespace extremal
