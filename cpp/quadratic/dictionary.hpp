// A tableau that stays feasible while its variables are forced to zero, one after another.
#pragma once

#include <functional>

#include "arithmetic/tableau.hpp"
#include "run/control.hpp"

namespace extremal::quadratic {

// Column 0 holds the constants. Labels >= 0 are nonnegative variables; the others are below.
class Dictionary : public Tableau {
 public:
  static constexpr int kConstant = -1, kObjective = -2, kEquation = -3;
  static constexpr int free_label(int j) { return -4 - j; }

  // How `minimise` ended. `column` is the improving ray, if one was met.
  struct Ending {
    bool optimal = false;
    int column = kNone;
  };

  Dictionary(PackedView matrix, std::vector<int> rows, std::vector<int> columns, Control& control);

  // Brings the free variables into the basis, removes the equations and finds a feasible point.
  // False if there is none. A free variable that stays a column spans a line.
  bool make_feasible();
  // Restricts to where a variable is zero, and drops it. False if it cannot be zero.
  bool force_zero(int label);
  // Lowers a row until it is least, or unbounded, or `enough` says so.
  Ending minimise(int row, const std::function<bool()>& enough = nullptr);

  int row_of(int label) const;
  int column_of(int label) const;
  // (denominator, values of the first `count` free variables).
  std::vector<Integer> point(int count) const;

  double work = 0;  // roughly in nanoseconds, but the same on every machine

 private:
  void exchange(int row, int column);
  double relative_length(int row, int column) const;
  int improving_column(int row, bool lowest_label) const;
  int nonzero_column(int row) const;
  bool remove_equation(int row);
  bool satisfy(int row, int label);

  Control* control_;
};

}  // namespace extremal::quadratic
