// Quadratic inequalities that hold in a frame, as linear inequalities on the matrix Y = yy'.
//
// They are products of two constraints (Sherali and Adams), and triangle inequalities (Padberg),
// which hold on the whole cube since they are linear in each coordinate.
#pragma once

#include <array>
#include <set>

#include "quadratic/frame.hpp"
#include "run/control.hpp"

namespace extremal::quadratic {

// A symmetric matrix is kept as its lower triangle, by rows.
inline int slot(int i, int j) { return i >= j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i; }

// Distances between matrices are measured after row 0 and column 0 are multiplied by this.
constexpr double kBorderWeight = 2;

// A cut is named by its factors, in falling order. Factors 2k and 2k + 1 are 1 + y[k] and 1 - y[k],
// factor 0 is 1, and factor 2 * order + r is row r. Three bounds name the triangle inequality that
// is their product plus the product of their opposites; otherwise the third is 0.
using CutName = std::array<int, 3>;

struct Cut {
  CutName name;
  double multiplier = 0;
  int idle = 0;  // renewals in a row that found the multiplier zero
};

class CutPool {
 public:
  // Holds these cuts, and 1 - y[k]^2 >= 0 for every k.
  CutPool(const Frame& frame, std::vector<Cut> cuts);

  const std::vector<Cut>& cuts() const { return cuts_; }
  size_t terms() const { return terms_.size(); }

  // One pass of Hildreth's method, which moves `matrix` towards its projection on the cuts.
  void sweep(Reals& matrix);
  // Adds to `matrix` the moves that the multipliers stand for.
  void add_moves(Reals& matrix) const;
  void scale_multipliers(double factor);
  // Subtracts `weight` times each multiplier times its cut from a quadratic form. Returns a bound
  // on the sum of the magnitudes of all that was subtracted.
  double subtract_from(Matrix& form, double weight) const;
  // Drops the idle cuts, and takes up those that Y violates most, and by more than `noise`.
  void renew(const Matrix& y, double noise, Control& control);

 private:
  struct Term {
    int slot;
    float move;  // only guides
    double coefficient;
  };
  struct Expansion {
    size_t begin, end;
    double constant, inverse_norm, magnitude;
  };

  void drop_idle();
  void take(const std::vector<Cut>& cuts);
  void expand(const CutName& name);

  const Frame& frame_;
  std::vector<Cut> cuts_;
  std::set<CutName> names_;
  std::vector<Expansion> expansions_;
  std::vector<Term> terms_;
};

// The cuts of one frame, renamed for a frame within it.
std::vector<Cut> inherited(const std::vector<Cut>& cuts, const Frame& from, const Frame& to);

}  // namespace extremal::quadratic
