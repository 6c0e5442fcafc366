// TreeNode for entries that fit in 32 bits, in AVX2. It takes the same steps several times faster,
// since at this size a node costs its branches and not its arithmetic.
#pragma once

#include <cstdint>

#include "enumeration/tree_node.hpp"

namespace extremal {

// Use it only where short_words::enabled().
class ShortNode {
 public:
  // Thrown when an entry might not fit. The node is then of no use until it is loaded again.
  struct TooLong {};

  explicit ShortNode(const BasisGraph& graph);

  void load(const Tableau& tableau);
  void pivot_from(const ShortNode& source, Pivot pivot);

  int row_label(int row) const { return row_labels_[row]; }
  int column_label(int column) const { return column_labels_[column]; }
  void append_cobasis(std::vector<int>& out) const {
    out.insert(out.end(), column_labels_.begin(), column_labels_.begin() + degree_);
  }

  Pivot to_parent();
  Pivot to_next_child(int label);
  void report(Packed& rays);

 private:
  struct alignas(32) Eight {
    int32_t lanes[8];
  };

  int32_t* column(int j) { return entries_.data()->lanes + j * height_; }
  const int32_t* column(int j) const { return entries_.data()->lanes + j * height_; }

  void scan_constants();
  void list_children();
  float steepness_to_block(int j, Word* marks) const;
  void mark_steep_rows(int j, float limit, Word* marks) const;
  int first_to_block(const Word* marks, int j) const;
  bool blocks_first(int row, int other, int j) const;
  bool leads_to_child(Pivot pivot) const;
  bool stands_for_ray() const;

  const BasisGraph* graph_;
  int degree_, cost_row_;
  int height_;  // rows, padded with zeros to whole vectors

  // The edges in the order of their labels, the constants, and the constants' reciprocals as
  // floats.
  std::vector<Eight> entries_;
  std::vector<int> row_labels_, column_labels_;
  uint32_t denominator_ = 1, bound_ = 0;  // no magnitude is above the bound

  std::vector<int> rows_of_first_basis_;  // -1 for a slack that is not basic
  std::vector<int> tight_rows_;
  std::vector<float> limits_;
  std::vector<Word> marks_, slacks_;
  std::vector<Pivot> children_;
  int tight_count_ = 0, child_count_ = -1;
};

}  // namespace extremal
