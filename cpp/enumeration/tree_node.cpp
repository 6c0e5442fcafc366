#include "enumeration/tree_node.hpp"

#include <climits>

namespace extremal {

// The lowest-labelled column from `label` on along which the cost changes with this sign.
int TreeNode::next_column(int label, int cost_sign) const {
  constexpr Word kNoColumn = ~Word{0};
  const int width = tableau_.width();
  const size_t stride = tableau_.column_vectors().stride();
  const Word* cost = tableau_.entry(graph_->cost_row(), 0);
  Word least = kNoColumn;
  for (int j = 0; j < graph_->degree(); ++j, cost += stride) {
    const int other = column_label(j);
    const int sign = width == 1 ? (static_cast<int64_t>(*cost) > 0) - static_cast<int>(*cost >> 63)
                                : sign_of(cost, width);
    const Word unwanted = -static_cast<Word>((other < label) | (sign != cost_sign));
    least = std::min(least, static_cast<Word>(other) << 32 | j | unwanted);
  }
  return least == kNoColumn ? Tableau::kNone : static_cast<int>(least & INT_MAX);
}

Pivot TreeNode::to_parent() const {
  const int column = next_column(0, -1);
  if (column == Tableau::kNone) throw std::invalid_argument("the root has no parent");
  return {graph_->leaving_row(tableau_, column), column};
}

// Whether, after the pivot, no column with a lower label than the new one lowers the cost.
bool TreeNode::leads_to_child(Pivot pivot) const {
  const int label = row_label(pivot.row), cost_row = graph_->cost_row();
  if (tableau_.width() > 1) {
    for (int j = 0; j < graph_->degree(); ++j) {
      if (j == pivot.column || column_label(j) > label) continue;
      if (tableau_.minor_sign(pivot.row, cost_row, pivot.column, j) > 0) return false;
    }
    return true;
  }
  // Single words cost less to multiply than to branch on.
  const size_t stride = tableau_.rows();
  const auto* row = reinterpret_cast<const int64_t*>(tableau_.entry(pivot.row, 0));
  const auto* costs = reinterpret_cast<const int64_t*>(tableau_.entry(cost_row, 0));
  const SignedWide slope = row[pivot.column * stride], cost = costs[pivot.column * stride];
  bool lowers = false;
  for (int j = 0; j < graph_->degree(); ++j) {
    lowers |= (column_label(j) < label) & (cost * row[j * stride] - slope * costs[j * stride] < 0);
  }
  return !lowers;
}

Pivot TreeNode::to_next_child(int label) const {
  for (int column; (column = next_column(label, 1)) != Tableau::kNone;) {
    const Pivot pivot{graph_->leaving_row(tableau_, column), column};
    if (leads_to_child(pivot)) return pivot;
    label = column_label(column) + 1;
  }
  return {};
}

}  // namespace extremal
