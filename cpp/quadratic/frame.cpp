#include "quadratic/frame.hpp"

namespace extremal::quadratic {
namespace {

// Rewrites a linear function of (1, x) as one of y.
void substitute(const Frame& frame, const Reals& middle, const double* row, double* out) {
  out[0] = dot(row, middle.data(), static_cast<int>(middle.size()));
  for (size_t k = 1; k < frame.variables.size(); ++k) {
    out[k] = row[frame.variables[k] + 1] * frame.radius(k);
  }
}

}  // namespace

Frame::Frame(const Problem& problem, const Box& box)
    : box(box), variables{-1}, places(problem.n), row_places(problem.general.rows, -1) {
  const int n = problem.n;
  Reals middle{1};
  for (int j = 0; j < n; ++j) {
    middle.push_back((box.lower[j] + box.upper[j]) / 2);
    if (box.width(j) == 0) continue;
    places[j] = static_cast<int>(variables.size());
    variables.push_back(j);
  }
  const int size = static_cast<int>(variables.size());
  Matrix half(n + 1, size);
  for (int i = 0; i <= n; ++i) substitute(*this, middle, problem.objective[i], half[i]);
  objective = Matrix(size, size);
  for (int i = 0; i <= n; ++i) objective[0][0] += middle[i] * half[i][0];
  for (int k = 1; k < size; ++k) {
    for (int l = 0; l <= k; ++l) {
      objective[k][l] = objective[l][k] = radius(k) * half[variables[k] + 1][l];
    }
  }
  const Reals& all = problem.objective.values;
  error = rounding_error(2 * n + 4, absolute_sum(all.data(), all.size()));

  for (int i = 0; i < problem.general.rows; ++i) {
    if (!problem.may_bind(i, box)) continue;
    row_places[i] = static_cast<int>(row_numbers.size());
    row_numbers.push_back(i);
  }
  rows = Matrix(static_cast<int>(row_numbers.size()), size);
  for (int r = 0; r < rows.rows; ++r) {
    const double* source = problem.general[row_numbers[r]];
    substitute(*this, middle, source, rows[r]);
    const double margin = rounding_error(n + 6, absolute_sum(source, n + 1));
    rows[r][0] += margin;
    const double length = std::sqrt(dot(rows[r], rows[r], size)) + 1e-30;
    for (int k = 0; k < size; ++k) rows[r][k] /= length;
    row_errors.push_back(3 * margin / length);
  }
}

Reals Frame::point(const double* y) const {
  Reals x{1};
  x.insert(x.end(), box.lower.begin(), box.lower.end());
  for (int k = 1; k < order(); ++k) x[variables[k] + 1] = centre(k) + radius(k) * y[k];
  return x;
}

}  // namespace extremal::quadratic
