#include "quadratic/kkt_search.hpp"

#include <algorithm>

namespace extremal::quadratic {
namespace {

constexpr int kNone = Tableau::kNone;

Integer product(PackedView matrix, size_t row, const std::vector<Integer>& point) {
  Integer sum;
  for (int j = 0; j < matrix.columns; ++j) {
    if (point[j] != 0) sum.add_product(matrix.at(row, j), point[j]);
  }
  return sum;
}

}  // namespace

KktSearch::KktSearch(const Problem& problem, const Box& box, Control& control)
    : problem_(problem), control_(control) {
  place_origin(box);
  IntegerRows rows, fences;
  if (!sort_constraints(box, rows, fences)) return;
  add_ends(box, rows, fences);
  pairs_ = static_cast<int>(rows.size());
  for (int i : free_) {
    control_.poll();
    hessian_.emplace_back();
    for (int j : free_) hessian_.back().push_back(problem.exact_objective.at(i + 1, j + 1));
  }
  Packed normals(rows.size(), static_cast<int>(free_.size()));
  for (size_t i = 0; i < rows.size(); ++i) {
    for (size_t k = 0; k < free_.size(); ++k) normals.set(i, k, rows[i][k + 1]);
  }
  stack_.push_back({conditions(rows, fences), Curvature(normals, hessian_), kRoot});
}

Integer KktSearch::scaled(double coordinate) const {
  return static_cast<long>(coordinate * mpz_get_d(origin_[0].mpz()));
}

void KktSearch::place_origin(const Box& box) {
  long scale = 1;
  for (const Reals* ends : {&box.lower, &box.upper}) {
    for (double end : *ends) {
      while (end * scale != std::floor(end * scale)) scale *= 2;
    }
  }
  origin_.resize(problem_.n + 1);
  origin_[0] = scale;
  for (int j = 0; j < problem_.n; ++j) {
    if (box.width(j) > 0) {
      free_.push_back(j);
    } else {
      origin_[j + 1] = scaled(box.lower[j]);
    }
  }
}

// `rows` may be tight and get multipliers; `fences` only say where to look. Both are written as
// (constant, coefficients of the free variables). False if the fixed variables violate a
// constraint.
bool KktSearch::sort_constraints(const Box& box, IntegerRows& rows, IntegerRows& fences) const {
  const PackedView all = problem_.exact_constraints;
  for (size_t i = 0; i < all.rows; ++i) {
    control_.poll();
    std::vector<Integer> row{product(all, i, origin_)};
    Integer least = row[0];
    bool varies = false;
    for (int j : free_) {
      const Integer& a = row.emplace_back(all.at(i, j + 1));
      if (a == 0) continue;
      varies = true;
      least.add_product(a, scaled(a.sign() > 0 ? box.lower[j] : box.upper[j]));
    }
    if (!varies && least.sign() < 0) return false;
    if (!varies || least.sign() > 0) continue;
    (box.slack.contains(static_cast<int>(i)) ? fences : rows).push_back(std::move(row));
  }
  return true;
}

// The constraints that were left out hold in the box, but not beyond it. So each side of the box
// becomes a fence, unless a row on that variable alone already stands there or further in.
void KktSearch::add_ends(const Box& box, const IntegerRows& rows, IntegerRows& fences) const {
  const auto is_full = [&](int j) { return box.width(j) == 1; };
  if (std::count_if(free_.begin(), free_.end(), is_full) == problem_.n) return;
  std::vector<char> covered(2 * free_.size(), false);
  const auto nonzero = [](const Integer& a) { return a != 0; };
  for (const auto& row : rows) {
    if (std::count_if(row.begin() + 1, row.end(), nonzero) != 1) continue;
    const auto entry = std::find_if(row.begin() + 1, row.end(), nonzero);
    covered[2 * (entry - row.begin() - 1) + (entry->sign() < 0)] = true;
  }
  for (size_t k = 0; k < free_.size(); ++k) {
    for (int side : {1, -1}) {
      const double end = side > 0 ? box.lower[free_[k]] : box.upper[free_[k]];
      if (covered[2 * k + (side < 0)]) continue;
      std::vector<Integer>& row = fences.emplace_back(free_.size() + 1);
      row[0] = scaled(-side * end);
      row[k + 1] = side;
    }
  }
}

// The columns are the constant, the free variables and the multipliers.
Dictionary KktSearch::conditions(const IntegerRows& rows, const IntegerRows& fences) const {
  const int n = static_cast<int>(free_.size()), width = 1 + n + pairs_;
  Packed matrix(0, width);
  std::vector<int> row_labels, column_labels{Dictionary::kConstant};
  const auto add = [&](std::vector<Integer> row, int label) {
    control_.poll();
    row.resize(width);
    matrix.append_row(row);
    row_labels.push_back(label);
  };
  for (int k = 0; k < n; ++k) column_labels.push_back(Dictionary::free_label(k));
  for (int i = 0; i < pairs_; ++i) column_labels.push_back(2 * i + 1);

  std::vector<Integer> objective(width);
  for (int j = 0; j <= problem_.n; ++j) {
    if (origin_[j] == 0) continue;
    objective[0].add_product(origin_[j], product(problem_.exact_objective, j, origin_));
  }
  for (int k = 0; k < n; ++k) {
    objective[k + 1] = product(problem_.exact_objective, free_[k] + 1, origin_);
  }
  for (int i = 0; i < pairs_; ++i) objective[1 + n + i] = -rows[i][0];
  add(objective, Dictionary::kObjective);

  for (const auto& fence : fences) add(fence, 2 * pairs_ + static_cast<int>(matrix.rows()));
  for (int i = 0; i < pairs_; ++i) add(rows[i], 2 * i);
  for (int k = 0; k < n; ++k) {
    std::vector<Integer> stationarity{objective[k + 1]};
    stationarity.insert(stationarity.end(), hessian_[k].begin(), hessian_[k].end());
    for (const auto& row : rows) stationarity.push_back(-row[k + 1]);
    add(std::move(stationarity), Dictionary::kEquation);
  }
  return {matrix, row_labels, column_labels, control_};
}

bool KktSearch::enter(Node& node) {
  if (node.forced == kRoot)
    return node.curvature.start(control_) && node.dictionary.make_feasible();
  const bool slack = node.forced % 2;
  if (slack && !node.curvature.release(node.forced / 2)) return false;
  return node.dictionary.force_zero(node.forced);
}

// The pair with the largest product at the present point, or else one that the ray violates.
int KktSearch::most_violated(const Node& node, int ray) const {
  const Dictionary& dictionary = node.dictionary;
  Reals values(2 * pairs_, 0.0);
  std::vector<char> positive(2 * pairs_, false);
  for (int i = 0; i < dictionary.rows(); ++i) {
    const int label = dictionary.row_labels[i];
    if (label < 0 || label >= 2 * pairs_) continue;
    values[label] = dictionary.approximate_value(i, 0);
    positive[label] = dictionary.sign(i, 0) > 0 || (ray != kNone && dictionary.sign(i, ray) > 0);
  }
  if (ray != kNone && dictionary.column_labels[ray] < 2 * pairs_) {
    positive[dictionary.column_labels[ray]] = true;
  }
  int best = kNone;
  for (int i = 0; i < pairs_; ++i) {
    if (!positive[2 * i] || !positive[2 * i + 1]) continue;
    if (best == kNone ||
        values[2 * i] * values[2 * i + 1] > values[2 * best] * values[2 * best + 1]) {
      best = i;
    }
  }
  return best;
}

std::vector<Integer> KktSearch::full_point(const Dictionary& dictionary) const {
  const std::vector<Integer> part = dictionary.point(static_cast<int>(free_.size()));
  std::vector<Integer> point = origin_;
  for (Integer& entry : point) entry *= part[0];
  for (size_t k = 0; k < free_.size(); ++k) point[free_[k] + 1] = part[k + 1];
  return point;
}

// kNone if the node holds nothing better than the incumbent.
int KktSearch::branching_pair(Node& node, Incumbent& incumbent) {
  Dictionary& dictionary = node.dictionary;
  const int objective = dictionary.row_of(Dictionary::kObjective);
  for (;;) {
    Ratio cutoff = incumbent.cutoff(problem_);
    cutoff.numerator *= origin_[0] * origin_[0];
    const auto ending = dictionary.minimise(objective, [&] {
      return Ratio{dictionary.at(objective, 0), dictionary.denominator()} < cutoff;
    });
    if (ending.optimal) return kNone;
    if (const int pair = most_violated(node, ending.column); pair != kNone) return pair;
    // The objective is bounded where all pairs hold, so this is no ray but a better KKT point.
    if (ending.column != kNone) throw std::logic_error("a complementary ray in a polytope");
    incumbent.offer_exact(problem_, full_point(dictionary));
  }
}

void KktSearch::step(Incumbent& incumbent) {
  control_.poll();
  Node node = std::move(stack_.back());
  stack_.pop_back();
  node.dictionary.work = 0;
  const int pair = enter(node) ? branching_pair(node, incumbent) : kNone;
  work += node.dictionary.work + 3000 + node.dictionary.rows() * node.dictionary.columns();
  if (pair == kNone) return;
  node.forced = 2 * pair;
  stack_.push_back(node);
  node.forced = 2 * pair + 1;
  stack_.push_back(std::move(node));
}

}  // namespace extremal::quadratic
