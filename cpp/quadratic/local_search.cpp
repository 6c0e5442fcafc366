#include "quadratic/local_search.hpp"

#include <algorithm>

namespace extremal::quadratic {
namespace {

constexpr int kMaxSweeps = 200;
constexpr double kTiny = 1e-9;

// The state is the point (1, x), the general rows' slacks, and half the gradient, side by side.
// Each edge is a direction of change in all three. Those constraints that have blocked a step stay
// constant along all edges but one.
class Descent {
 public:
  Descent(const Problem& problem, const Reals& start)
      : size_(problem.n + 1),
        bounded_(size_ + problem.general.rows),
        state_(bounded_ + size_),
        edges_(size_, bounded_ + size_) {
    for (int k = 0; k < size_; ++k) {
      edges_[k][k] = 1;
      for (int i = 0; i < problem.general.rows; ++i) edges_[k][size_ + i] = problem.general[i][k];
      std::copy_n(problem.objective[k], size_, edges_[k] + bounded_);
      add_multiple(state_.data(), start[k], edges_[k], edges_.columns);
    }
  }

  // Whether anything changed.
  bool sweep() {
    bool changed = false;
    for (int k = 1; k < size_; ++k) changed |= follow(k);
    return changed;
  }

  Reals point() const { return {state_.begin(), state_.begin() + size_}; }
  double sweep_work() const { return 3.0 * edges_.values.size(); }

 private:
  struct Block {
    double step = INFINITY;
    int entry = 0;
  };

  Block first_block(const double* edge, double sign) const {
    Block block;
    for (int i = 1; i < bounded_; ++i) {
      const double rate = sign * edge[i];
      if (rate > -kTiny && (rate < kTiny || i >= size_)) continue;
      const double step = std::max(0.0, rate < 0 ? state_[i] : 1 - state_[i]) / std::abs(rate);
      if (step < block.step) block = {step, i};
    }
    return block;
  }

  bool follow(int k) {
    const double* edge = edges_[k];
    const double slope = dot(edge, &state_[bounded_], size_);
    const double curvature = dot(edge, edge + bounded_, size_);
    double best_gain = 1e-15;
    Block best{0, 0};
    for (double sign : {1, -1}) {
      Block block = first_block(edge, sign);
      if (block.entry == 0) continue;
      if (curvature > 0 && -sign * slope < curvature * block.step) {
        block = {std::max(0.0, -sign * slope / curvature), 0};
      }
      block.step *= sign;
      const double gain = -block.step * (2 * slope + curvature * block.step);
      if (gain > best_gain) best_gain = gain, best = block;
      // A step of no length may still open the way for another edge.
      if (sign * slope < -kTiny && best.step == 0 && block.entry != 0) best = block;
    }
    if (best.step != 0) add_multiple(state_.data(), best.step, edge, edges_.columns);
    const bool pivoted = best.entry != 0 && pivot(k, best.entry);
    return pivoted || best_gain > 1e-15;
  }

  bool pivot(int k, int entry) {
    bool changed = false;
    for (int l = 1; l < size_; ++l) {
      if (l == k || edges_[l][entry] == 0) continue;
      add_multiple(edges_[l], -edges_[l][entry] / edges_[k][entry], edges_[k], edges_.columns);
      edges_[l][entry] = 0;
      const double scale = 1 / absolute_sum(edges_[l], size_);
      for (int i = 0; i < edges_.columns; ++i) edges_[l][i] *= scale;
      changed = true;
    }
    return changed;
  }

  int size_, bounded_;
  Reals state_;
  Matrix edges_;
};

void clip(Reals& point) {
  for (double& x : point) x = x > 1 - 1e-15 ? 1 : x > 1e-15 ? x : 0;
  point[0] = 1;
}

void move_towards(Reals& point, const Reals& other, double share) {
  for (size_t j = 1; j < point.size(); ++j) point[j] += share * (other[j] - point[j]);
  clip(point);
}

}  // namespace

double search_locally(const Problem& problem, const Reals& inside, Reals target,
                      Incumbent& incumbent, Control& control) {
  const int size = problem.n + 1;
  clip(target);
  double back = 0;
  for (int i = 0; i < problem.general.rows; ++i) {
    const double there = dot(problem.general[i], target.data(), size);
    const double here = dot(problem.general[i], inside.data(), size);
    if (there < 0) back = std::max(back, here > 0 ? there / (there - here) : 1);
  }
  move_towards(target, inside, back);

  Descent descent(problem, target);
  int sweeps = 1;
  for (; sweeps < kMaxSweeps && descent.sweep(); ++sweeps) control.poll();
  Reals point = descent.point();
  clip(point);
  // A step inwards makes feasibility provable in spite of rounding.
  for (double share = 1e-13; !incumbent.offer_rounded(problem, point) && share < 1; share *= 10) {
    move_towards(point, inside, share);
  }
  return sweeps * descent.sweep_work();
}

}  // namespace extremal::quadratic
