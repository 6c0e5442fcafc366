#include "lcp_solvers/multigrid.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace extremal {
namespace {

// A last level this small is relaxed until it is as good as solved.
constexpr int kTinyLevel = 16, kTinySweeps = 20;

inline double row_times(const SparseRows& pattern, const double* values, int i, const double* x) {
  double sum = 0;
  for (int k = pattern.starts[i]; k < pattern.starts[i + 1]; ++k) {
    sum += values[k] * x[pattern.columns[k]];
  }
  return sum;
}

inline double row_times(const SparseRows& matrix, int i, const double* x) {
  return row_times(matrix, matrix.values.data(), i, x);
}

inline void add_row(const SparseRows& matrix, int i, double factor, double* out) {
  for (int k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k) {
    out[matrix.columns[k]] += factor * matrix.values[k];
  }
}

double inverse_diagonal(const SparseRows& pattern, const std::vector<double>& values, int i) {
  for (int k = pattern.starts[i]; k < pattern.starts[i + 1]; ++k) {
    if (pattern.columns[k] == i && values[k] > 0) return 1 / values[k];
  }
  return 0;
}

SparseRows transposed(const SparseRows& matrix, int columns) {
  SparseRows result{std::vector<int>(columns + 1), matrix.columns, matrix.values};
  for (int j : matrix.columns) ++result.starts[j + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  std::vector<int> next = result.starts;
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k) {
      const int place = next[matrix.columns[k]]++;
      result.columns[place] = i;
      result.values[place] = matrix.values[k];
    }
  }
  return result;
}

// Calls visit(column, term) for each term of row `row` of R A P, where A has these values.
template <class Visit>
void for_each_term(const SparseRows& R, const SparseRows& A, const std::vector<double>& values,
                   const SparseRows& P, int row, Visit visit) {
  for (int r = R.starts[row]; r < R.starts[row + 1]; ++r) {
    const int i = R.columns[r];
    for (int a = A.starts[i]; a < A.starts[i + 1]; ++a) {
      const int j = A.columns[a];
      const double factor = R.values[r] * values[a];
      for (int p = P.starts[j]; p < P.starts[j + 1]; ++p) visit(P.columns[p], factor * P.values[p]);
    }
  }
}

}  // namespace

Multigrid::Level::Level(SparseRows rows)
    : matrix(std::move(rows)), truncated(matrix.values), inverse(matrix.rows()) {
  for (int i = 0; i < matrix.rows(); ++i) inverse[i] = inverse_diagonal(matrix, matrix.values, i);
  truncated_inverse = inverse;
}

Multigrid::Multigrid(SparseRows matrix) { levels_.emplace_back(std::move(matrix)); }

bool Multigrid::coarsen(SparseRows interpolation, int size, size_t max_entries, Control& control) {
  Level& fine = levels_.back();
  SparseRows restriction = transposed(interpolation, size), coarse;
  std::vector<int> places(size, -1);
  for (int row = 0; row < size; ++row) {
    control.poll();
    const int begin = coarse.starts.back();
    for_each_term(restriction, fine.matrix, fine.matrix.values, interpolation, row,
                  [&](int column, double term) {
                    if (places[column] < begin) {
                      places[column] = static_cast<int>(coarse.columns.size());
                      coarse.columns.push_back(column);
                      coarse.values.push_back(0);
                    }
                    coarse.values[places[column]] += term;
                  });
    if (coarse.columns.size() > max_entries) return false;
    coarse.starts.push_back(static_cast<int>(coarse.columns.size()));
  }
  fine.interpolation = std::move(interpolation);
  fine.restriction = std::move(restriction);
  Level& level = levels_.emplace_back(std::move(coarse));
  level.x = level.b = level.lower = level.upper = std::vector<double>(size);
  return true;
}

void Multigrid::relax(const Level& level, double* z, BoxProblem problem) {
  const auto step = [&](int i) {
    const double w = row_times(level.matrix, i, z) + problem.q[i];
    z[i] = std::min(std::max(z[i] - w * level.inverse[i], problem.lower[i]), problem.upper[i]);
  };
  for (int i = 0; i < level.matrix.rows(); ++i) step(i);
  for (int i = level.matrix.rows(); i-- > 0;) step(i);
}

// Sets the next level's problem, whose solution is a correction that keeps z within its bounds.
void Multigrid::hand_down(const Level& level, const double* z, BoxProblem problem, Level& next) {
  std::ranges::fill(next.x, 0);
  std::ranges::fill(next.b, 0);
  std::ranges::fill(next.lower, -INFINITY);
  std::ranges::fill(next.upper, INFINITY);
  const SparseRows& P = level.interpolation;
  for (int i = 0; i < P.rows(); ++i) {
    const double w = row_times(level.matrix, i, z) + problem.q[i];
    for (int k = P.starts[i]; k < P.starts[i + 1]; ++k) {
      const int j = P.columns[k];
      next.b[j] += P.values[k] * w;
      next.lower[j] = std::max(next.lower[j], problem.lower[i] - z[i]);
      next.upper[j] = std::min(next.upper[j], problem.upper[i] - z[i]);
    }
  }
}

void Multigrid::projected_cycle(size_t depth, double* z, BoxProblem problem, Control& control) {
  control.poll();
  const Level& level = levels_[depth];
  const int size = level.matrix.rows();
  relax(level, z, problem);
  if (depth + 1 == levels_.size()) {
    for (int k = 0; size <= kTinyLevel && k < kTinySweeps; ++k) relax(level, z, problem);
    return;
  }
  Level& next = levels_[depth + 1];
  hand_down(level, z, problem, next);
  // A level of half the size is visited twice. With one visit, a long chain of levels overshoots.
  const int visits = 100 * next.matrix.values.size() < 52 * level.matrix.values.size() ? 2 : 1;
  for (int k = 0; k < visits; ++k) {
    projected_cycle(depth + 1, next.x.data(), {next.b.data(), next.lower.data(), next.upper.data()},
                    control);
  }
  for (int i = 0; i < size; ++i) {
    const double moved = z[i] + row_times(level.interpolation, i, next.x.data());
    z[i] = std::min(std::max(moved, problem.lower[i]), problem.upper[i]);
  }
  relax(level, z, problem);
}

void Multigrid::restrict_to(const bool* chosen, Control& control) {
  Level& level = levels_[0];
  const SparseRows& A = level.matrix;
  std::vector<uint8_t> changed(A.rows());
  for (int i = 0; i < A.rows(); ++i) {
    for (int k = A.starts[i]; k < A.starts[i + 1]; ++k) {
      const double value = chosen[i] && chosen[A.columns[k]] ? A.values[k] : 0;
      changed[i] |= value != level.truncated[k];
      level.truncated[k] = value;
    }
    level.truncated_inverse[i] = chosen[i] ? level.inverse[i] : 0;
  }
  for (size_t depth = 0; depth + 1 < levels_.size(); ++depth) {
    changed = truncate_next(depth, changed, control);
  }
}

// Computes afresh the rows of the next level that depend on changed rows, and returns which.
std::vector<uint8_t> Multigrid::truncate_next(size_t depth, const std::vector<uint8_t>& changed,
                                              Control& control) {
  const Level& level = levels_[depth];
  Level& next = levels_[depth + 1];
  const SparseRows &P = level.interpolation, &coarse = next.matrix;
  std::vector<uint8_t> stale(coarse.rows());
  for (int i = 0; i < P.rows(); ++i) {
    for (int k = P.starts[i]; changed[i] && k < P.starts[i + 1]; ++k) stale[P.columns[k]] = true;
  }
  std::vector<double> sums(coarse.rows());
  for (int row = 0; row < coarse.rows(); ++row) {
    if (!stale[row]) continue;
    control.poll();
    for_each_term(level.restriction, level.matrix, level.truncated, P, row,
                  [&](int column, double term) { sums[column] += term; });
    for (int k = coarse.starts[row]; k < coarse.starts[row + 1]; ++k) {
      next.truncated[k] = std::exchange(sums[coarse.columns[k]], 0);
    }
    next.truncated_inverse[row] = inverse_diagonal(coarse, next.truncated, row);
  }
  return stale;
}

void Multigrid::cycle(size_t depth, const double* b, double* x) {
  const Level& level = levels_[depth];
  const int size = level.matrix.rows();
  const double* inverse = level.truncated_inverse.data();
  const auto defect = [&](int i) {
    return b[i] - row_times(level.matrix, level.truncated.data(), i, x);
  };
  const auto smooth = [&] {
    for (int i = 0; i < size; ++i) {
      if (inverse[i] != 0) x[i] += defect(i) * inverse[i];
    }
    for (int i = size; i-- > 0;) {
      if (inverse[i] != 0) x[i] += defect(i) * inverse[i];
    }
  };
  std::fill_n(x, size, 0);
  smooth();
  if (depth + 1 == levels_.size()) {
    for (int k = 0; k < (size <= kTinyLevel ? kTinySweeps : 1); ++k) smooth();
    return;
  }
  Level& next = levels_[depth + 1];
  std::ranges::fill(next.b, 0);
  for (int i = 0; i < size; ++i) {
    if (inverse[i] != 0) add_row(level.interpolation, i, defect(i), next.b.data());
  }
  cycle(depth + 1, next.b.data(), next.x.data());
  for (int i = 0; i < size; ++i) {
    if (inverse[i] != 0) x[i] += row_times(level.interpolation, i, next.x.data());
  }
  smooth();
}

}  // namespace extremal
