#include "quadratic/eigen.hpp"

namespace extremal::quadratic {
namespace {

constexpr int kMaxQlSweeps = 40;

// Leaves in row k, right of the diagonal, a v for which I - vv' is the k-th reflection.
void tridiagonalise(Matrix& a, Reals& diagonal, Reals& beside, Control& control) {
  const int n = a.rows;
  Reals image(n);
  for (int k = 0; k < n; ++k) {
    if (k % 64 == 63) control.poll();
    const int rest = n - k - 1;
    double *v = a[k] + k + 1, *p = image.data();
    diagonal[k] = a[k][k];
    const double norm = std::sqrt(dot(v, v, rest));
    if (norm < 1e-140) {
      std::fill_n(v, rest, 0.0);
      continue;
    }
    beside[k] = -std::copysign(norm, v[0]);
    v[0] -= beside[k];
    const double scale = 1 / std::sqrt(norm * std::abs(v[0]));
    for (int i = 0; i < rest; ++i) v[i] *= scale;
    for (int i = 0; i < rest; ++i) p[i] = dot(a[k + 1 + i] + k + 1, v, rest);
    add_multiple(p, -dot(p, v, rest) / 2, v, rest);
    for (int i = 0; i < rest; ++i) {
      double* __restrict row = a[k + 1 + i] + k + 1;
      const double vi = v[i], pi = p[i];
      for (int j = 0; j < rest; ++j) row[j] -= vi * p[j] + pi * v[j];
    }
  }
}

Matrix product_of_reflections(const Matrix& a, Control& control) {
  const int n = a.rows;
  Matrix result(n, n);
  for (int i = 0; i < n; ++i) result[i][i] = 1;
  for (int k = n - 2; k >= 0; --k) {
    if (k % 64 == 63) control.poll();
    const double* v = a[k] + k + 1;
    for (int i = k + 1; i < n; ++i) {
      double* row = result[i] + k + 1;
      add_multiple(row, -dot(row, v, n - k - 1), v, n - k - 1);
    }
  }
  return result;
}

void rotate(double* __restrict x, double* __restrict y, double cosine, double sine, int count) {
  for (int j = 0; j < count; ++j) {
    const double a = x[j], b = y[j];
    x[j] = cosine * a - sine * b;
    y[j] = sine * a + cosine * b;
  }
}

// One step with Wilkinson's shift on the unreduced block first..last.
void ql_sweep(Reals& d, Reals& e, Matrix& vectors, int first, int last) {
  const double half = (d[first + 1] - d[first]) / (2 * e[first]);
  double g = d[last] - d[first] + e[first] / (half + std::copysign(std::hypot(half, 1.0), half));
  double sine = 1, cosine = 1, moved = 0;
  for (int i = last - 1; i >= first; --i) {
    const double f = sine * e[i], b = cosine * e[i], length = std::sqrt(f * f + g * g);
    e[i + 1] = length;
    if (length == 0) {
      d[i + 1] -= moved;
      e[last] = 0;
      return;
    }
    sine = f / length;
    cosine = g / length;
    g = d[i + 1] - moved;
    const double r = (d[i] - g) * sine + 2 * cosine * b;
    moved = sine * r;
    d[i + 1] = g + moved;
    g = cosine * r - b;
    rotate(vectors[i], vectors[i + 1], cosine, sine, vectors.columns);
  }
  d[first] -= moved;
  e[first] = g;
  e[last] = 0;
}

}  // namespace

Spectrum spectrum(Matrix matrix, Control& control) {
  const int n = matrix.rows;
  Reals d(n), e(n);
  tridiagonalise(matrix, d, e, control);
  Matrix vectors = product_of_reflections(matrix, control);
  const double negligible = 1e-13 * (absolute_sum(d.data(), n) + absolute_sum(e.data(), n)) / n;
  for (int first = 0; first < n; ++first) {
    if (first % 16 == 0) control.poll();
    for (int sweep = 0; sweep < kMaxQlSweeps; ++sweep) {
      int last = first;
      while (last < n - 1 && std::abs(e[last]) > negligible) ++last;
      if (last == first) break;
      ql_sweep(d, e, vectors, first, last);
    }
  }
  return {std::move(d), std::move(vectors)};
}

}  // namespace extremal::quadratic
