// The inner loops of algebraic multigrid for bound-constrained problems. They guide, and the
// caller checks what comes of them.
#pragma once

#include <cstdint>
#include <vector>

#include "run/control.hpp"

namespace extremal {

// Compressed rows.
struct SparseRows {
  std::vector<int> starts{0}, columns;
  std::vector<double> values;

  int rows() const { return static_cast<int>(starts.size()) - 1; }
};

// Find z in [lower, upper] that is complementary to A z + q.
struct BoxProblem {
  const double *q, *lower, *upper;
};

class Multigrid {
 public:
  explicit Multigrid(SparseRows matrix);

  // Adds the level P'A P of `size` variables, unless it has more than `max_entries`. Call it
  // before `restrict_to`.
  bool coarsen(SparseRows interpolation, int size, size_t max_entries, Control& control);
  const SparseRows& coarsest() const { return levels_.back().matrix; }

  // A forward and a backward sweep of projected Gauss-Seidel.
  void relax(double* z, BoxProblem problem) const { relax(levels_[0], z, problem); }
  // A cycle of Mandel's monotone multigrid. It can lift whole regions off their bounds.
  void projected_cycle(double* z, BoxProblem problem, Control& control) {
    projected_cycle(0, z, problem, control);
  }

  // Cuts the other variables out of every level: Kornhuber's truncation. The work is in proportion
  // to the change since the last call.
  void restrict_to(const bool* chosen, Control& control);
  // A V-cycle for A x = b in the chosen rows and columns. The rest of x is zero.
  void cycle(const double* b, double* x) { cycle(0, b, x); }

 private:
  struct Level {
    explicit Level(SparseRows rows);

    SparseRows matrix;
    std::vector<double> truncated;  // on the pattern of `matrix`
    // Reciprocals of the two diagonals, or zero for a row that is not to be relaxed.
    std::vector<double> inverse, truncated_inverse;
    SparseRows interpolation, restriction;   // from and to the next level
    std::vector<double> x, b, lower, upper;  // the problem that the finer level hands down
  };

  static void relax(const Level& level, double* z, BoxProblem problem);
  static void hand_down(const Level& level, const double* z, BoxProblem problem, Level& next);
  void projected_cycle(size_t depth, double* z, BoxProblem problem, Control& control);
  void cycle(size_t depth, const double* b, double* x);
  std::vector<uint8_t> truncate_next(size_t depth, const std::vector<uint8_t>& changed,
                                     Control& control);

  std::vector<Level> levels_;
};

}  // namespace extremal
