// The second-order condition: the objective is strictly convex on the face of a lean minimiser.
#pragma once

#include <memory>

#include "arithmetic/tableau.hpp"
#include "run/control.hpp"

namespace extremal::quadratic {

using IntegerRows = std::vector<std::vector<Integer>>;

// Follows the subspace on which every constraint that may still be tight is constant. It grows as
// constraints are declared slack, and lies within the directions of the minimiser's face.
class Curvature {
 public:
  // `normals` has a row for each constraint. `hessian` must outlive this object and its copies.
  Curvature(PackedView normals, const IntegerRows& hessian);

  // These return whether the Hessian is still positive definite on the subspace.
  bool start(Control& control);
  bool release(int constraint);

 private:
  struct Direction {
    std::vector<Integer> vector;
    std::vector<Integer> minors;  // its column in Bareiss's elimination of the Gram matrix
  };

  bool release_column(int column);
  bool add_direction(std::vector<Integer> vector);

  Tableau tableau_;
  const IntegerRows* hessian_;
  std::vector<std::shared_ptr<const Direction>> directions_;
};

}  // namespace extremal::quadratic
