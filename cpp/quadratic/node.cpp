#include "quadratic/node.hpp"

#include <algorithm>

#include "quadratic/kkt_search.hpp"
#include "quadratic/local_search.hpp"

namespace extremal::quadratic {
namespace {

constexpr int kFewVariables = 3;
constexpr int kMaxRounds = 200, kIterationsPerRound = 10;
constexpr size_t kPatience = 4;  // rounds
// A box that has shrunk to this share is worth a frame of its own.
constexpr double kRestartShare = 0.8;
constexpr int kEasySurplus = 5;

enum class Outcome { kPruned, kNarrowed, kStalled };
enum class Effort { kIfEasy, kSome, kAll };

// The mean share of its width that each variable of the frame has kept.
double share_kept(const Frame& frame, const Box& box) {
  double sum = 0;
  for (int k = 1; k < frame.order(); ++k) sum += box.width(frame.variables[k]) / frame.radius(k);
  return sum / (2 * (frame.order() - 1));
}

// Starts from the relaxation's mean, and from that mean given that one coordinate is at an end.
void look_for_points(Visit& visit, const Setting& setting, const Frame& frame, const Matrix& y,
                     int round) {
  const auto search = [&](const double* coordinates) {
    visit.work += search_locally(setting.problem, setting.inside, frame.point(coordinates),
                                 visit.incumbent, setting.control);
  };
  search(y[0]);
  const int k = 1 + round / 2 % (frame.order() - 1);
  const double sign = round % 2 ? -1 : 1, weight = std::max(y[0][0] + sign * y[0][k], 1e-3);
  Reals given(frame.order());
  for (int l = 0; l < frame.order(); ++l) given[l] = (y[0][l] + sign * y[k][l]) / weight;
  search(given.data());
}

// Slow progress is borne for longer while the primal side suggests that the gap can be closed.
bool has_stalled(const Reals& bounds, double estimate, double upper, double closed) {
  if (bounds.size() <= kPatience) return false;
  const double gap = upper - bounds.back(), earlier = upper - bounds[bounds.size() - 1 - kPatience];
  const bool slow = !(gap < 0.8 * earlier), hopeless = upper - estimate > 0.3 * gap;
  return (slow && (hopeless || bounds.size() > 8 * kPatience)) || gap < 1e-4 * closed;
}

Outcome tighten(Visit& visit, const Setting& setting, const Frame& frame, Relaxation& relaxation) {
  Node& node = visit.node;
  const Incumbent& best = visit.incumbent;
  const bool whole_values = setting.problem.only_corners(node.box);
  Reals bounds;
  for (int round = 0; round < kMaxRounds; ++round) {
    relaxation.adjust();
    relaxation.iterate(kIterationsPerRound);
    const Certificate certificate = relaxation.certificate();
    node.bound = std::max(node.bound, certificate.bound);
    if (node.bound <= best.upper)
      look_for_points(visit, setting, frame, relaxation.primal(), round);
    const double upper = whole_values ? best.upper_for_whole(setting.problem) : best.upper;
    if (visit.report) visit.report(visit);
    if (node.bound > upper) return Outcome::kPruned;
    certificate.narrow(setting.problem, upper, node.box);
    if (!setting.problem.propagate(node.box)) return Outcome::kPruned;
    if (share_kept(frame, node.box) < kRestartShare) return Outcome::kNarrowed;
    bounds.push_back(round ? std::max(bounds.back(), certificate.bound) : certificate.bound);
    if (has_stalled(bounds, relaxation.estimate(), upper, setting.closed)) break;
  }
  return Outcome::kStalled;
}

// Each failure allows four times the work, so that the exact search ends every path of the tree.
bool settle_exactly(Visit& visit, const Setting& setting, Effort effort) {
  KktSearch search(setting.problem, visit.node.box, setting.control);
  const int failures = visit.node.failures;
  double allowed =
      effort == Effort::kAll ? INFINITY : std::ldexp(visit.work / 2 + 1e5, 2 * failures);
  if (effort != Effort::kAll && search.surplus() > kEasySurplus * (1 + failures)) {
    if (effort == Effort::kIfEasy) return false;
    allowed = 0;
  }
  while (!search.finished() && search.work < allowed) search.step(visit.incumbent);
  visit.work += search.work;
  visit.node.failures += !search.finished();
  return search.finished();
}

// The coordinate whose products the relaxation gets most wrong, or 0 if none can be split.
int branching_coordinate(const Frame& frame, const Matrix& y, const Box& box) {
  int best = 0;
  double best_score = 0;
  for (int k = 1; k < frame.order(); ++k) {
    if (box.width(frame.variables[k]) < 4 * Box::kStep) continue;
    double score = 0;
    for (int l = 1; l < frame.order(); ++l) {
      score += std::abs(frame.objective[k][l]) * (std::abs(y[k][l] - y[k][0] * y[l][0]) + 1e-4);
    }
    if (best == 0 || score > best_score) best = k, best_score = score;
  }
  return best;
}

// `propagate` takes a variable that must be 0 or 1 the rest of the way.
void split(Visit& visit, int j, double value) {
  const Box& box = visit.node.box;
  const double share = (value - box.lower[j]) / box.width(j);
  const double middle = box.lower[j] + box.width(j) * (share > 0.25 ? std::min(share, 0.75) : 0.25);
  visit.children = {visit.node, visit.node};
  visit.children[0].box.upper[j] = visit.children[1].box.lower[j] =
      std::round(middle / Box::kStep) * Box::kStep;
}

}  // namespace

void Visit::run(const Setting& setting) {
  if (node.bound > incumbent.upper || !setting.problem.propagate(node.box)) return;
  const Frame frame(setting.problem, node.box);
  const bool small = frame.order() <= kFewVariables + 1;
  if (small && settle_exactly(*this, setting, frame.order() == 1 ? Effort::kAll : Effort::kSome))
    return;

  Relaxation relaxation(frame, node.start.get(), setting.control);
  const Outcome outcome = tighten(*this, setting, frame, relaxation);
  work += relaxation.work;
  if (outcome == Outcome::kPruned) return;
  node.start = std::make_shared<WarmStart>(relaxation.warm_start());

  const int k = branching_coordinate(frame, relaxation.primal(), node.box);
  const bool closed = incumbent.upper - node.bound < setting.closed;
  const Effort effort = outcome == Outcome::kNarrowed ? Effort::kIfEasy : Effort::kSome;
  if ((closed || k == 0) && settle_exactly(*this, setting, k == 0 ? Effort::kAll : effort)) return;
  if (outcome == Outcome::kNarrowed) {
    children = {node};
  } else {
    split(*this, frame.variables[k], frame.centre(k) + frame.radius(k) * relaxation.primal()[0][k]);
  }
}

}  // namespace extremal::quadratic
