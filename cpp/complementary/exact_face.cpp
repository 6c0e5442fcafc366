#include "complementary/exact_face.hpp"

#include <cmath>
#include <numeric>

#include "complementary/distance.hpp"

namespace extremal::complementary {
namespace {

constexpr int kNone = Tableau::kNone;
constexpr int kArtificial = -2;

int position(const std::vector<int>& variables, int variable) {
  const auto found = std::find(variables.begin(), variables.end(), variable);
  return found == variables.end() ? kNone : static_cast<int>(found - variables.begin());
}

}  // namespace

Outcome ExactFace::start(const Block& block, const States& states,
                         const std::vector<char>& is_basic, Control& control) {
  tableau_ = Tableau(block.matrix);
  basic_ = block.row_variables;
  nonbasic_ = block.column_variables;
  for (int j = tableau_.columns() - 1; j > 0; --j) {
    if (states[nonbasic_[j]] == State::kZero) drop_column(j);
  }
  if (!eliminate_zero_rows(states, is_basic, control)) return Outcome::kEmpty;
  approach_basis(is_basic, control);
  return make_feasible(control) ? Outcome::kFeasible : Outcome::kEmpty;
}

// Gaussian elimination, with no regard to signs. False if the equations contradict each other.
bool ExactFace::eliminate_zero_rows(const States& states, const std::vector<char>& is_basic,
                                    Control& control) {
  for (int i = tableau_.rows() - 1; i >= 0; --i) {
    if (states[basic_[i]] != State::kZero) continue;
    control.poll();
    int column = kNone;
    for (int j = tableau_.columns() - 1; j > 0; --j) {
      if (tableau_.sign(i, j) == 0) continue;
      if (column == kNone || is_basic[nonbasic_[j]]) column = j;
      if (is_basic[nonbasic_[j]]) break;
    }
    if (column != kNone) {
      pivot(i, column);
      drop_column(column);
    } else if (tableau_.sign(i, 0) == 0) {
      drop_row(i);
    } else {
      return false;
    }
  }
  return true;
}

void ExactFace::approach_basis(const std::vector<char>& is_basic, Control& control) {
  for (int j = 1; j < tableau_.columns(); ++j) {
    for (int i = 0; i < tableau_.rows() && is_basic[nonbasic_[j]]; ++i) {
      if (is_basic[basic_[i]] || tableau_.sign(i, j) == 0) continue;
      control.poll();
      pivot(i, j);
    }
  }
}

// One artificial variable lifts every negative row, and is then forced to zero.
bool ExactFace::make_feasible(Control& control) {
  int lowest = kNone;
  for (int i = 0; i < tableau_.rows(); ++i) {
    if (tableau_.sign(i, 0) >= 0) continue;
    if (lowest == kNone ||
        compare(tableau_.entry(i, 0), tableau_.entry(lowest, 0), tableau_.width()) < 0) {
      lowest = i;
    }
  }
  if (lowest == kNone) return true;
  std::vector<Integer> lift(tableau_.rows());
  for (int i = 0; i < tableau_.rows(); ++i) {
    if (tableau_.sign(i, 0) < 0) lift[i] = tableau_.denominator();
  }
  tableau_.add_column(lift, 0);
  nonbasic_.push_back(kArtificial);
  pivot(lowest, tableau_.columns() - 1);
  return minimise_to_zero(lowest, control);
}

bool ExactFace::drop_if_nonbasic(int variable) {
  const int column = position(nonbasic_, variable);
  if (column != kNone) drop_column(column);
  return column != kNone;
}

Outcome ExactFace::force_zero(int variable, const States&, Control& control) {
  if (drop_if_nonbasic(variable)) return Outcome::kFeasible;
  return minimise_to_zero(position(basic_, variable), control) ? Outcome::kFeasible
                                                               : Outcome::kEmpty;
}

// The simplex method on the row's variable, which is dropped if it reaches zero.
bool ExactFace::minimise_to_zero(int row, Control& control) {
  restart_perturbation();
  for (;;) {
    control.poll();
    int column = best_column(row, -1), leaving = row;
    if (tableau_.sign(row, 0) > 0) {
      if (column == kNone) return false;
      leaving = tableau_.ratio_test(column, 0, row);
    } else if (column == kNone && (column = best_column(row, 1)) == kNone) {
      drop_row(row);
      return true;
    }
    pivot(leaving, column);
    if (leaving == row) {
      drop_column(column);
      return true;
    }
  }
}

// The simplex method on minus the variable, stopped before its first step of positive length.
bool ExactFace::can_be_positive(int variable, Control& control) {
  restart_perturbation();
  for (;;) {
    const int row = position(basic_, variable);
    if (row != kNone && tableau_.sign(row, 0) > 0) return true;
    const int column = row == kNone ? position(nonbasic_, variable) : best_column(row, 1);
    if (column == kNone) return false;
    if (!is_blocked(column)) return true;
    control.poll();
    pivot(tableau_.ratio_test(column, 0), column);
  }
}

// The column whose entry in the row is largest with the given sign.
int ExactFace::best_column(int row, int sign) const {
  int best = kNone;
  for (int j = 1; j < tableau_.columns(); ++j) {
    if (tableau_.sign(row, j) != sign) continue;
    if (best == kNone ||
        compare(tableau_.entry(row, j), tableau_.entry(row, best), tableau_.width()) == sign) {
      best = j;
    }
  }
  return best;
}

bool ExactFace::is_blocked(int column) const {
  for (int i = 0; i < tableau_.rows(); ++i) {
    if (tableau_.sign(i, column) < 0 && tableau_.sign(i, 0) == 0) return true;
  }
  return false;
}

void ExactFace::measure(std::vector<double>& distances) const {
  const int width = tableau_.width(), scale = tableau_.denominator().bits();
  for (int j = 1; j < tableau_.columns(); ++j) distances[nonbasic_[j]] = 0;
  for (int i = 0; i < tableau_.rows(); ++i) {
    double slope = 0;
    for (int j = 1; j < tableau_.columns(); ++j) {
      const Word* entry = tableau_.entry(i, j);
      if (is_negative(entry, width)) slope -= approximate(entry, width, scale);
    }
    const double value = approximate(tableau_.entry(i, 0), width, scale);
    distances[basic_[i]] = tableau_.sign(i, 0) > 0 ? distance(value, slope) : 0;
  }
}

void ExactFace::mark_basis(std::vector<char>& is_basic) const {
  for (int variable : basic_) is_basic[variable] = true;
}

// With rows labelled below columns, the lexicographic rule cannot cycle from a feasible basis.
void ExactFace::restart_perturbation() {
  std::iota(tableau_.row_labels.begin(), tableau_.row_labels.end(), 0);
  std::iota(tableau_.column_labels.begin(), tableau_.column_labels.end(), tableau_.rows());
  tableau_.column_labels[0] = kConstant;
}

void ExactFace::pivot(int row, int column) {
  tableau_.pivot(row, column);
  std::swap(basic_[row], nonbasic_[column]);
}

void ExactFace::drop_row(int row) {
  tableau_.drop_row(row);
  basic_[row] = basic_.back();
  basic_.pop_back();
}

void ExactFace::drop_column(int column) {
  tableau_.drop_column(column);
  nonbasic_[column] = nonbasic_.back();
  nonbasic_.pop_back();
}

}  // namespace extremal::complementary
