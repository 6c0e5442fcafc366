// Exact branch and bound on the complementarity conditions, within a box.
//
// At a KKT point the objective equals a linear function of the point and its multipliers (Giannessi
// and Tomasin), so a linear program bounds each node. A branch makes a constraint tight, or makes
// it slack and its multiplier zero. It ends after at most one branching for each constraint.
#pragma once

#include "quadratic/curvature.hpp"
#include "quadratic/dictionary.hpp"
#include "quadratic/incumbent.hpp"

namespace extremal::quadratic {

class KktSearch {
 public:
  KktSearch(const Problem& problem, const Box& box, Control& control);
  KktSearch(const KktSearch&) = delete;

  // When finished, no lean minimiser in the box is better than the incumbent's exact point.
  bool finished() const { return stack_.empty(); }
  // Visits one node.
  void step(Incumbent& incumbent);

  // How many more constraints may be tight than a vertex needs: a measure of the difficulty.
  int surplus() const { return pairs_ - static_cast<int>(free_.size()); }
  double work = 0;  // as in Dictionary

 private:
  static constexpr int kRoot = -1;

  struct Node {
    Dictionary dictionary;
    Curvature curvature;
    int forced;  // the label to force to zero: 2i for slack i, 2i + 1 for its multiplier
  };

  void place_origin(const Box& box);
  bool sort_constraints(const Box& box, IntegerRows& rows, IntegerRows& fences) const;
  void add_ends(const Box& box, const IntegerRows& rows, IntegerRows& fences) const;
  Dictionary conditions(const IntegerRows& rows, const IntegerRows& fences) const;
  Integer scaled(double coordinate) const;
  bool enter(Node& node);
  int branching_pair(Node& node, Incumbent& incumbent);
  int most_violated(const Node& node, int ray) const;
  std::vector<Integer> full_point(const Dictionary& dictionary) const;

  const Problem& problem_;
  Control& control_;
  int pairs_ = 0;
  std::vector<int> free_;
  // The homogeneous point with the fixed variables at their values and the others at zero. All
  // variables are multiplied by its first entry, which makes the box's ends whole.
  std::vector<Integer> origin_;
  IntegerRows hessian_;
  std::vector<Node> stack_;
};

}  // namespace extremal::quadratic
