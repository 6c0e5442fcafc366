// The graph that the pivoting methods walk.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "arithmetic/linear_algebra.hpp"
#include "arithmetic/tableau.hpp"
#include "run/control.hpp"

namespace extremal {

// The pointed cone {x : rows x >= 0} is cut by a hyperplane that meets each of its rays, and row k
// is relaxed by eps^k. That leaves a simple polytope whose vertices, the lexicographically feasible
// bases, are the nodes. A node is a Tableau in which the rows' slacks have their row numbers as
// labels; it is named by its cobasis, the sorted labels of its columns.
class BasisGraph {
 public:
  // The rows must have full column rank.
  BasisGraph(PackedView rows, Control& control);

  int dimension() const { return degree_ + 1; }
  // Columns 0 to degree() - 1 are the edges of a node; the next is the constant.
  int degree() const { return degree_; }
  // None when the cone is {0}.
  const std::optional<Tableau>& root() const { return root_; }
  // The row of an objective that is least at the root alone.
  int cost_row() const { return slack_rows_; }

  // The row to pivot on, to follow an edge.
  int leaving_row(const Tableau& node, int column) const {
    return node.ratio_test(column, degree_);
  }
  void append_cobasis(const Tableau& node, std::vector<int>& out) const;
  // Throws std::invalid_argument unless the cobasis names a node.
  void move_to(Tableau& node, std::span<const int> cobasis, Control& control) const;

  // True at exactly one of the nodes of each ray.
  bool stands_for_ray(const Tableau& node) const;
  void append_ray(const Tableau& node, Packed& rays) const;
  // The same from the ray's slacks on the first basis, which are at most 2^bits.
  void append_ray(const Word* slacks, int width, int bits, Packed& rays) const;
  // -1 for the other rows.
  int place_in_first_basis(int label) const { return place_in_first_basis_[label]; }

  // The share of nodes that stand for a ray, along a random walk; 1 on a simple polytope.
  // All nodes have the same degree, so the walk tends to visit them evenly.
  // The second value is the most bits that an entry had.
  std::pair<double, int> sample_yield(int steps, Control& control) const;

 private:
  Integer remove_common_factor(Tableau& node, PackedView rows, Control& control) const;
  void prepare_coordinates(const Elimination& simplex, const Integer& removed);
  bool make_feasible(Tableau& node, std::vector<int> unchecked_labels, Control& control) const;
  bool is_feasible(const Tableau& node, int row, int label) const;

  int degree_, slack_rows_;
  std::optional<Tableau> root_;

  // A ray is to_coordinates_ * (its slacks on the first basis) / coordinate_divisor_.
  std::vector<int> place_in_first_basis_;
  Packed to_coordinates_, coordinate_divisor_;
  int to_coordinates_bits_ = 0;
  ExactDivisor word_divisor_;  // the same, if it is one word
};

}  // namespace extremal
