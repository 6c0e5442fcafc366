// A node of the reverse search tree, in which Bland's choice of column leads to the parent.
#pragma once

#include "enumeration/basis_graph.hpp"

namespace extremal {

struct Pivot {
  int row = Tableau::kNone, column = Tableau::kNone;
  explicit operator bool() const { return column != Tableau::kNone; }
};

class TreeNode {
 public:
  explicit TreeNode(const BasisGraph& graph) : graph_(&graph) {}

  void load(const Tableau& tableau) { tableau_ = tableau; }
  void pivot_from(TreeNode& source, Pivot pivot) {
    tableau_.pivot_from(source.tableau_, pivot.row, pivot.column);
  }

  int row_label(int row) const { return tableau_.row_labels[row]; }
  int column_label(int column) const { return tableau_.column_labels[column]; }
  void append_cobasis(std::vector<int>& out) const { graph_->append_cobasis(tableau_, out); }

  Pivot to_parent() const;
  // The first child along a column with this label or a higher one, if there is any.
  Pivot to_next_child(int label) const;
  // Appends the node's ray if the node stands for it.
  void report(Packed& rays) const {
    if (graph_->stands_for_ray(tableau_)) graph_->append_ray(tableau_, rays);
  }

 private:
  int next_column(int label, int cost_sign) const;
  bool leads_to_child(Pivot pivot) const;

  const BasisGraph* graph_;
  Tableau tableau_;
};

}  // namespace extremal
