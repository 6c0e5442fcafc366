#include "quadratic/certificate.hpp"

#include <algorithm>

#include "quadratic/eigen.hpp"

namespace extremal::quadratic {
namespace {

// The multiplier of the ball |y|^2 <= n, which holds the cube, that gives the best bound.
double best_shift(const Matrix& form, Control& control) {
  const int n = form.rows - 1;
  Matrix block(n, n);
  for (int i = 0; i < n; ++i) std::copy_n(form[i + 1] + 1, n, block[i]);
  const auto [values, vectors] = spectrum(std::move(block), control);
  Reals pull(n);
  for (int i = 0; i < n; ++i) pull[i] = dot(vectors[i], form[0] + 1, n);
  const double size = absolute_sum(values.data(), n) + absolute_sum(pull.data(), n);
  const double least = *std::min_element(values.begin(), values.end());
  double low = std::max(0.0, 1e-11 * size - least) + 1e-150, high = low + size;
  for (int step = 0; step < 50; ++step) {
    const double shift = (low + high) / 2;
    double length = 0;
    for (int i = 0; i < n; ++i) length += std::pow(pull[i] / (values[i] + shift), 2);
    (length > n ? low : high) = shift;
  }
  return high;
}

}  // namespace

Certificate::Certificate(const Frame& frame, const CutPool& cuts, double weight, Control& control)
    : frame_(frame), factor_(frame.order(), frame.order()) {
  Matrix form = frame.objective;
  double magnitude = absolute_sum(form.values.data(), form.values.size());
  magnitude += cuts.subtract_from(form, weight);
  const double shift = best_shift(form, control);
  if (!factorise(form, shift)) return;
  for (int i = 0; i < form.rows; ++i) row_sums_.push_back(absolute_sum(factor_[i], form.rows));
  const double error = frame.error + rounding_error(cuts.cuts().size() + 4.0, magnitude);
  const double value = leftover(form, shift) - 2 * error;
  if (std::isfinite(value)) bound = value;
}

bool Certificate::factorise(const Matrix& form, double shift) {
  const int order = form.rows;
  for (int j = 1; j < order; ++j) {
    const double square = form[j][j] + shift - dot(factor_[j] + 1, factor_[j] + 1, j - 1);
    if (!(square > 0)) return false;
    factor_[j][j] = std::sqrt(square);
    for (int i = j + 1; i <= order; ++i) {
      double* row = factor_[i % order];
      row[j] = (form[i % order][j] - dot(row + 1, factor_[j] + 1, j - 1)) / factor_[j][j];
    }
  }
  return true;
}

// A lower bound on  y' form y - shift * sum(1 - y[k]^2) - |L'y + offset|^2  over the cube.
double Certificate::leftover(const Matrix& form, double shift) const {
  const int order = form.rows, n = order - 1;
  double magnitude = absolute_sum(form.values.data(), form.values.size()) + 2 * n * shift;
  for (int j = 1; j < order; ++j) {
    double column = 0;
    for (int i = 0; i < order; ++i) column += std::abs(factor_[i][j]);
    magnitude += column * column;
  }
  double residual = 0;
  for (int i = 1; i < order; ++i) {
    for (int j = 0; j <= i; ++j) {
      const double entry = form[i][j] - dot(factor_[i] + 1, factor_[j] + 1, i);
      residual += i == j ? std::abs(entry + shift) : 2 * std::abs(entry);
    }
  }
  const double constant = form[0][0] - n * shift - dot(factor_[0] + 1, factor_[0] + 1, n);
  return constant - 2 * residual - rounding_error(order + 4, magnitude);
}

// The middle and the reach of row . y, where |L'y + offset| <= room.
//
// For any w, and a the row less its constant,  a . y = w . (L'y + offset) - w . offset + (a - Lw) .
// y. Cauchy's inequality bounds the first term, and solving Lw = a makes the last one small.
std::pair<double, double> Certificate::enclose(const double* row, double room) const {
  const int order = frame_.order();
  int first = 1;
  while (first < order - 1 && row[first] == 0) ++first;
  Reals w(order);
  double residual = 0, magnitude = absolute_sum(row, order), largest = 0;
  for (int i = first; i < order; ++i) {
    const double rest = row[i] - dot(factor_[i] + first, &w[first], i - first);
    w[i] = rest / factor_[i][i];
    largest = std::max(largest, std::abs(w[i]));
    residual += std::abs(rest - factor_[i][i] * w[i]);
    magnitude += largest * row_sums_[i];
  }
  magnitude += largest * row_sums_[0];
  const double reach = room * std::sqrt(dot(w.data(), w.data(), order)) + residual;
  return {row[0] - dot(factor_[0], w.data(), order),
          reach * (1 + 1e-9) + rounding_error(order + 4, magnitude)};
}

void Certificate::narrow(const Problem& problem, double upper, Box& box) const {
  if (!std::isfinite(bound)) return;
  const double room = std::sqrt(upper - bound);
  for (int k = 1; k < frame_.order(); ++k) {
    Reals unit(frame_.order());
    unit[k] = 1;
    const auto [middle, reach] = enclose(unit.data(), room);
    if (!std::isfinite(middle + reach)) continue;
    const int j = frame_.variables[k];
    box.raise_lower(j, frame_.centre(k) + frame_.radius(k) * (middle - reach));
    box.cut_upper(j, frame_.centre(k) + frame_.radius(k) * (middle + reach));
  }
  for (int r = 0; r < frame_.rows.rows; ++r) {
    const int source = problem.sources[frame_.row_numbers[r]];
    if (box.slack.contains(source)) continue;
    const auto [middle, reach] = enclose(frame_.rows[r], room);
    if (middle - reach > frame_.row_errors[r]) box.slack.insert(source);
  }
}

}  // namespace extremal::quadratic
