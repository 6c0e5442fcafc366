// The complementary search: every complementary vertex and ray, by branching on pairs.
//
// A branch either sets a variable to zero, or has it positive and so sets its partners to zero.
// The two share no point, so each vertex is found in one leaf only. A leaf has no pair left open:
// it is a face that consists of solutions.
#pragma once

#include "complementary/float_face.hpp"
#include "complementary/system.hpp"

namespace extremal::complementary {

// A subtree, as the decisions that lead to it: v for "v is zero", and ~v for "v is positive".
// The empty job is the whole tree.
using Job = std::vector<int>;

struct Budget {
  uint64_t nodes;
  uint64_t vertices;
  // Take one vertex from a leaf, and no ray: enough to tell whether there is a solution.
  bool sample;
  // For the vertices of one leaf. Past it the search throws OutOfRoom.
  double bytes;
};

struct Findings {
  Packed vertices;  // primitive rows (denominator, x)
  Packed rays;      // primitive rows (0, x); another leaf may repeat them
  std::vector<Job> leftover;
  uint64_t nodes = 0, exact_nodes = 0;
};

class Search {
 public:
  // With `use_floats`, floating point runs ahead wherever it can prove what it prunes.
  Search(System system, bool use_floats, Control& control);
  Search(const Search&) = delete;

  // Gives each job the budget, and joins their findings in order. The outcome depends on nothing
  // but the jobs and the budget, except that jobs cut off by the time limit are left over whole.
  Findings explore(const std::vector<Job>& jobs, Budget budget, Control& control) const;

  const System& system() const { return system_; }

 private:
  Findings run(const Job& job, Budget budget, Control& control) const;

  System system_;
  bool feasible_ = true;
  std::vector<char> root_basis_;
  std::vector<RoundedBlock> rounded_;
  std::vector<FloatFace> float_root_;  // empty where floats are not used
};

}  // namespace extremal::complementary
