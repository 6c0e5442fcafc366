#include "quadratic/relaxation.hpp"

#include <algorithm>

#include "quadratic/eigen.hpp"

namespace extremal::quadratic {
namespace {

constexpr int kSweeps = 2;
constexpr double kOvershoot = 1.6;

double norm(const Matrix& matrix) {
  const Reals& all = matrix.values;
  return std::sqrt(dot(all.data(), all.data(), static_cast<int>(all.size())));
}

// map * matrix * map', for a sparse map.
Matrix congruent(const Matrix& map, const Matrix& matrix) {
  Matrix half(map.rows, map.columns), turned(map.columns, map.rows), result(map.rows, map.rows);
  const auto multiply = [&](const Matrix& right, Matrix& out) {
    for (int i = 0; i < map.rows; ++i) {
      for (int j = 0; j < map.columns; ++j) {
        if (map[i][j] != 0) add_multiple(out[i], map[i][j], right[j], right.columns);
      }
    }
  };
  multiply(matrix, half);
  for (int i = 0; i < half.rows; ++i) {
    for (int j = 0; j < half.columns; ++j) turned[j][i] = half[i][j];
  }
  multiply(turned, result);
  return result;
}

}  // namespace

Relaxation::Relaxation(const Frame& frame, const WarmStart* start, Control& control)
    : frame_(frame),
      control_(control),
      cuts_(frame, start ? inherited(start->cuts, start->frame, frame) : std::vector<Cut>()),
      primal_(frame.order(), frame.order()),
      dual_(primal_) {
  Matrix varying = frame.objective;
  varying[0][0] = 0;
  scale_ = norm(varying) / frame.order() + 1e-100;
  penalty_ = scale_;
  primal_[0][0] = 1;
  if (start && std::isfinite(norm(start->primal) + norm(start->dual))) continue_from(*start);
}

void Relaxation::continue_from(const WarmStart& start) {
  const Frame& old = start.frame;
  const Matrix& y = start.primal;
  Matrix to_new(frame_.order(), old.order()), to_old = to_new;
  to_new[0][0] = to_old[0][0] = 1;
  for (int k = 1; k < old.order(); ++k) {
    const int j = old.variables[k], place = frame_.places[j];
    const double centre = (frame_.box.lower[j] + frame_.box.upper[j]) / 2;
    const double offset = (centre - old.centre(k)) / old.radius(k);
    to_old[0][k] = offset;
    if (place == 0) continue;
    const double ratio = to_old[place][k] = frame_.radius(place) / old.radius(k);
    // What now lies outside the box is drawn in.
    const double square = y[k][k] - 2 * offset * y[k][0] + offset * offset * y[0][0];
    to_new[place][k] = 1 / std::sqrt(std::max(ratio * ratio, square));
    to_new[place][0] = -offset * to_new[place][k];
  }
  primal_ = congruent(to_new, y);
  dual_ = congruent(to_old, start.dual);
  penalty_ = start.penalty;
  set_penalty(std::clamp(penalty_, scale_ / 4, scale_ * 4));
}

void Relaxation::set_penalty(double penalty) {
  const double factor = penalty_ / penalty;
  for (double& entry : dual_.values) entry *= factor;
  cuts_.scale_multipliers(factor);
  penalty_ = penalty;
}

// Splits a matrix into its positive part, the primal, and its negative part, the dual.
void Relaxation::split(const Matrix& sum) {
  const int order = sum.rows;
  Matrix weighted = sum;
  for (int i = 0; i < order; ++i) weighted[0][i] *= kBorderWeight, weighted[i][0] *= kBorderWeight;
  auto [values, vectors] = spectrum(std::move(weighted), control_);
  std::fill(primal_.values.begin(), primal_.values.end(), 0.0);
  for (int k = 0; k < order; ++k) {
    if (!(values[k] > 0)) continue;
    vectors[k][0] /= kBorderWeight;
    for (int i = 0; i < order; ++i) {
      add_multiple(primal_[i], values[k] * vectors[k][i], vectors[k], i + 1);
    }
  }
  for (int i = 0; i < order; ++i) {
    for (int j = 0; j <= i; ++j) {
      primal_[j][i] = primal_[i][j];
      dual_[j][i] = dual_[i][j] = sum[i][j] - primal_[i][j];
    }
  }
}

// `moves` is what the cuts' multipliers add to a matrix. Returns the matrix that nearly meets them.
Reals Relaxation::meet_cuts(Reals& moves) {
  const double step = 1 / penalty_, border_step = step / (kBorderWeight * kBorderWeight);
  Reals target(moves.size()), x(moves.size());
  for (int i = 0, s = 0; i < frame_.order(); ++i) {
    for (int j = 0; j <= i; ++j, ++s) {
      target[s] = primal_[i][j] - dual_[i][j] - (j ? step : border_step) * frame_.objective[i][j];
      x[s] = target[s] + moves[s];
    }
  }
  x[0] = 1;
  for (int k = 0; k < kSweeps; ++k) cuts_.sweep(x);
  for (size_t s = 0; s < x.size(); ++s) moves[s] = x[s] - target[s];
  return x;
}

void Relaxation::iterate(int count) {
  const int order = frame_.order();
  Reals moves(slot(order, 0)), x;
  Matrix sum(order, order), before;
  cuts_.add_moves(moves);
  for (int iteration = 0; iteration < count; ++iteration) {
    x = meet_cuts(moves);
    for (int i = 0, s = 0; i < order; ++i) {
      for (int j = 0; j <= i; ++j, ++s) {
        sum[i][j] = sum[j][i] = kOvershoot * x[s] + (1 - kOvershoot) * primal_[i][j] + dual_[i][j];
      }
    }
    before = primal_;
    split(sum);
  }
  primal_residual_ = dual_residual_ = 1e-30;
  for (int i = 0, s = 0; i < order; ++i) {
    for (int j = 0; j <= i; ++j, ++s) {
      primal_residual_ += std::pow(x[s] - primal_[i][j], 2);
      dual_residual_ += std::pow(before[i][j] - primal_[i][j], 2);
    }
  }
  work += count * ((order + 30.0) * order * order + 2.0 * kSweeps * cuts_.terms());
}

void Relaxation::adjust() {
  cuts_.renew(primal_, std::sqrt(primal_residual_ / frame_.order()), control_);
  work += 5.0 * cuts_.terms() + 100.0 * cuts_.cuts().size() + 3 * std::pow(frame_.order(), 3);
  // A gentle pull towards equal residuals.
  const double factor = std::pow(1.5 * primal_residual_ / dual_residual_, 0.1);
  if (!std::isfinite(factor)) return;
  set_penalty(std::clamp(penalty_ * std::clamp(factor, 0.5, 2.0), scale_ * 1e-4, scale_ * 1e4));
}

double Relaxation::estimate() const {
  const Reals &c = frame_.objective.values, &y = primal_.values;
  return c[0] + dot(c.data() + 1, y.data() + 1, static_cast<int>(c.size()) - 1);
}

}  // namespace extremal::quadratic
