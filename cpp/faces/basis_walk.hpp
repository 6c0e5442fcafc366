// Depth-first walks over the bases of a tableau, with a set of those seen.
#pragma once

#include <unordered_set>

#include "arithmetic/tableau.hpp"
#include "faces/incidence.hpp"

namespace extremal {

class BasisWalk {
 public:
  // The simplices of the placing triangulation of the rows, which must span their space. They are
  // the lexicographically feasible cobases of {y : rows y >= 0}, and the tableau's denominator is
  // each one's determinant.
  static BasisWalk over_simplices(PackedView rows, Control& control);
  // Every feasible basis of {x >= 0 : b + a.x = 0 for all rows (b, a)}, from a given one: the graph
  // of Maňas and Nedoma, "Finding all vertices of a convex polyhedron". The rows are independent.
  static BasisWalk over_feasible_bases(PackedView rows, const std::vector<int>& basis,
                                       Control& control);

  // Moves to a basis not seen before, the first included. False when there is none.
  bool next(Control& control);
  // The simplex's rows, or the basic variables; sorted.
  const std::vector<int>& members() const { return members_; }
  // Its first column is the constant.
  const Tableau& tableau() const { return tableau_; }

 private:
  struct Move {
    int row, column;
    bool is_return = false;
  };

  BasisWalk(Tableau start, bool is_lexicographic)
      : tableau_(std::move(start)), is_lexicographic_(is_lexicographic) {}
  void read_members();
  void plan_moves();
  void plan(int row, int column);

  Tableau tableau_;
  bool is_lexicographic_;
  std::vector<int> members_;
  std::vector<Move> moves_;
  std::unordered_set<std::vector<int>, IndicesHash> seen_;
};

}  // namespace extremal
