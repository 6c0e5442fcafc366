// A face of one block's feasible region, and a vertex of it, in exact arithmetic.
#pragma once

#include "arithmetic/tableau.hpp"
#include "complementary/system.hpp"
#include "run/control.hpp"

namespace extremal::complementary {

// A variable that is forced to zero leaves the tableau, so the work falls with the depth.
class ExactFace {
 public:
  // Becomes the face on which the variables in state kZero vanish. The nearer that `is_basic` is
  // to a feasible basis of it, the less that costs.
  Outcome start(const Block& block, const States& states, const std::vector<char>& is_basic,
                Control& control);

  // Drops the variable if it is nonbasic, which costs nothing.
  bool drop_if_nonbasic(int variable);
  Outcome force_zero(int variable, const States& states, Control& control);
  // Whether the variable is positive anywhere on the face. The basis may change; the vertex not.
  bool can_be_positive(int variable, Control& control);

  // For each variable, a guess at how far the vertex is from where that variable is zero.
  // It is 0 exactly when the variable is.
  void measure(std::vector<double>& distances) const;
  void mark_basis(std::vector<char>& is_basic) const;

  const Tableau& tableau() const { return tableau_; }
  const std::vector<int>& basic() const { return basic_; }
  const std::vector<int>& nonbasic() const { return nonbasic_; }

 private:
  bool eliminate_zero_rows(const States& states, const std::vector<char>& is_basic,
                           Control& control);
  void approach_basis(const std::vector<char>& is_basic, Control& control);
  bool make_feasible(Control& control);
  bool minimise_to_zero(int row, Control& control);
  int best_column(int row, int sign) const;
  bool is_blocked(int column) const;
  void restart_perturbation();
  void pivot(int row, int column);
  void drop_row(int row);
  void drop_column(int column);

  Tableau tableau_;  // column 0 is the constant
  std::vector<int> basic_, nonbasic_;
};

}  // namespace extremal::complementary
