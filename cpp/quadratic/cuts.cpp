#include "quadratic/cuts.hpp"

#include <algorithm>
#include <map>

namespace extremal::quadratic {
namespace {

constexpr double kLeastViolation = 1e-6;
constexpr int kIdleRenewals = 1;
constexpr size_t kMaxTerms = 1 << 23;

double sign_of_bound(int factor) { return factor % 2 ? -1 : 1; }
bool is_diagonal(const CutName& name, int order) {
  return name[0] < 2 * order && name[0] / 2 == name[1] / 2;
}

using Sparse = std::vector<std::pair<int, double>>;

Sparse factor_terms(const Frame& frame, int factor) {
  if (factor == 0) return {{0, 1}};
  if (factor < 2 * frame.order()) return {{0, 1}, {factor / 2, sign_of_bound(factor)}};
  Sparse terms;
  const double* row = frame.rows[factor - 2 * frame.order()];
  for (int k = 0; k < frame.order(); ++k) {
    if (row[k] != 0) terms.emplace_back(k, row[k]);
  }
  return terms;
}

// Keeps the most violated of the cuts that it is shown.
class Shortlist {
 public:
  Shortlist(size_t size, double violation) : size_(size), threshold_(-violation) {}

  void consider(double value, const CutName& name) {
    if (!(value < threshold_)) return;
    entries_.emplace_back(value, name);
    if (entries_.size() > 2 * size_) trim();
  }

  void append_to(std::vector<Cut>& cuts) {
    trim();
    for (const auto& entry : entries_) cuts.push_back({entry.second});
  }

 private:
  void trim() {
    if (entries_.size() <= size_) return;
    std::nth_element(entries_.begin(), entries_.begin() + size_, entries_.end());
    threshold_ = entries_[size_].first;
    entries_.resize(size_);
  }

  size_t size_;
  double threshold_;
  std::vector<std::pair<double, CutName>> entries_;
};

// The four ways to sign the cycle through three coordinates; with k = 0, products of two bounds.
void consider_cycle(const Matrix& y, int i, int j, int k, Shortlist& list) {
  const double ij = y[i][j], ik = y[i][k], jk = y[j][k];
  list.consider(1 + ij + ik + jk, {2 * i, 2 * j, 2 * k});
  list.consider(1 - ij - ik + jk, {2 * i + 1, 2 * j, 2 * k});
  list.consider(1 - ij + ik - jk, {2 * i, 2 * j + 1, 2 * k});
  list.consider(1 + ij - ik - jk, {2 * i + 1, 2 * j + 1, 2 * k});
}

void consider_row(const Frame& frame, const Matrix& y, int r, Shortlist& list) {
  const int order = frame.order(), factor = 2 * order + r;
  Reals image(order);
  for (int k = 0; k < order; ++k) image[k] = dot(y[k], frame.rows[r], order);
  list.consider(2 * image[0], {factor, 0, 0});
  for (int k = 1; k < order; ++k) {
    list.consider(image[0] + image[k], {factor, 2 * k, 0});
    list.consider(image[0] - image[k], {factor, 2 * k + 1, 0});
  }
  for (int s = 0; s < r; ++s) {
    list.consider(dot(image.data(), frame.rows[s], order), {factor, 2 * order + s, 0});
  }
}

}  // namespace

CutPool::CutPool(const Frame& frame, std::vector<Cut> cuts) : frame_(frame) {
  // Fixing a variable can give several cuts one name.
  std::map<CutName, double> totals;
  for (int k = 1; k < frame.order(); ++k) totals[{2 * k + 1, 2 * k, 0}] = 0;
  for (const Cut& cut : cuts) totals[cut.name] += cut.multiplier;
  cuts.clear();
  for (const auto& [name, multiplier] : totals) cuts.push_back({name, multiplier});
  take(cuts);
}

void CutPool::take(const std::vector<Cut>& cuts) {
  for (const Cut& cut : cuts) {
    if (terms_.size() > kMaxTerms) return;
    if (!names_.insert(cut.name).second) continue;
    cuts_.push_back(cut);
    expand(cut.name);
  }
}

void CutPool::drop_idle() {
  size_t kept = 0, terms = 0;
  for (size_t k = 0; k < cuts_.size(); ++k) {
    Cut cut = cuts_[k];
    cut.idle = cut.multiplier > 0 ? 0 : cut.idle + 1;
    if (cut.idle > kIdleRenewals && !is_diagonal(cut.name, frame_.order())) {
      names_.erase(cut.name);
      continue;
    }
    Expansion expansion = expansions_[k];
    const size_t begin = terms;
    for (size_t t = expansion.begin; t < expansion.end; ++t) terms_[terms++] = terms_[t];
    expansion.begin = begin, expansion.end = terms;
    cuts_[kept] = cut, expansions_[kept++] = expansion;
  }
  cuts_.resize(kept), expansions_.resize(kept), terms_.resize(terms);
}

void CutPool::expand(const CutName& name) {
  Expansion expansion{terms_.size(), 0, 0, 0, 0};
  double norm = 1e-12;
  const auto add = [&](int i, int j, double coefficient) {
    expansion.magnitude += std::abs(coefficient);
    if (i == 0 && j == 0) expansion.constant = coefficient;
    if ((i == 0 && j == 0) || coefficient == 0) return;
    // An entry off the diagonal counts twice in the distance between matrices.
    double move = i == j ? coefficient : coefficient / 2;
    if (i == 0 || j == 0) move /= kBorderWeight * kBorderWeight;
    terms_.push_back({slot(i, j), static_cast<float>(move), coefficient});
    norm += move * coefficient;
  };
  const auto [a, b, c] = name;
  if (c != 0) {
    add(0, 0, 1);
    for (auto [p, q] : {std::pair(a, b), std::pair(a, c), std::pair(b, c)}) {
      add(p / 2, q / 2, sign_of_bound(p) * sign_of_bound(q));
    }
  } else {
    const Sparse left = factor_terms(frame_, a), right = factor_terms(frame_, b);
    Reals u(frame_.order()), v(frame_.order());
    double u_sum = 0, v_sum = 0;
    for (auto [i, value] : left) u[i] = value, u_sum += std::abs(value);
    for (auto [j, value] : right) v[j] = value, v_sum += std::abs(value);
    for (auto [i, first] : left) {
      for (auto [j, second] : right) {
        const bool has_mirror = i != j && u[j] != 0 && v[i] != 0;
        if (!has_mirror) add(i, j, first * second);
        if (has_mirror && i > j) add(i, j, first * second + u[j] * v[i]);
      }
    }
    expansion.magnitude = u_sum * v_sum;
  }
  expansion.end = terms_.size();
  expansion.inverse_norm = 1 / norm;
  expansions_.push_back(expansion);
}

void CutPool::sweep(Reals& matrix) {
  for (size_t k = 0; k < cuts_.size(); ++k) {
    const Expansion& cut = expansions_[k];
    const Term *begin = terms_.data() + cut.begin, *end = terms_.data() + cut.end;
    double value = cut.constant, other = 0;
    const Term* term = begin;
    for (; term + 1 < end; term += 2) {
      value += term[0].coefficient * matrix[term[0].slot];
      other += term[1].coefficient * matrix[term[1].slot];
    }
    if (term < end) value += term->coefficient * matrix[term->slot];
    double& multiplier = cuts_[k].multiplier;
    const double step = std::max(-multiplier, -(value + other) * cut.inverse_norm);
    if (step == 0) continue;
    multiplier += step;
    for (term = begin; term < end; ++term) matrix[term->slot] += step * term->move;
  }
}

void CutPool::add_moves(Reals& matrix) const {
  for (size_t k = 0; k < cuts_.size(); ++k) {
    for (size_t t = expansions_[k].begin; t < expansions_[k].end; ++t) {
      matrix[terms_[t].slot] += cuts_[k].multiplier * terms_[t].move;
    }
  }
}

void CutPool::scale_multipliers(double factor) {
  for (Cut& cut : cuts_) cut.multiplier *= factor;
}

double CutPool::subtract_from(Matrix& form, double weight) const {
  Reals sum(slot(form.rows, 0));
  double magnitude = 0;
  for (size_t k = 0; k < cuts_.size(); ++k) {
    const double multiplier = weight * cuts_[k].multiplier;
    if (!(multiplier > 0)) continue;
    magnitude += multiplier * expansions_[k].magnitude;
    sum[0] += multiplier * expansions_[k].constant;
    for (size_t t = expansions_[k].begin; t < expansions_[k].end; ++t) {
      sum[terms_[t].slot] += multiplier * terms_[t].coefficient;
    }
  }
  for (int i = 0; i < form.rows; ++i) {
    for (int j = 0; j < form.rows; ++j) form[i][j] -= sum[slot(i, j)] / (i == j ? 1 : 2);
  }
  return magnitude;
}

void CutPool::renew(const Matrix& y, double noise, Control& control) {
  const int order = frame_.order();
  std::vector<Cut> cuts;
  // Products with a general row are dense, so few are taken at a time.
  const double least = kLeastViolation + noise;
  Shortlist bounds(20 * order, least), triangles(10 * order, least), products(3 * order, least);
  for (int i = 1; i < order; ++i) {
    control.poll();
    for (int j = 1; j < i; ++j) {
      consider_cycle(y, i, j, 0, bounds);
      for (int k = 1; k < j; ++k) consider_cycle(y, i, j, k, triangles);
    }
  }
  for (int r = 0; r < frame_.rows.rows; ++r) {
    control.poll();
    consider_row(frame_, y, r, products);
  }
  for (Shortlist* list : {&bounds, &triangles, &products}) list->append_to(cuts);
  drop_idle();
  take(cuts);
}

std::vector<Cut> inherited(const std::vector<Cut>& cuts, const Frame& from, const Frame& to) {
  std::vector<Cut> result;
  for (Cut cut : cuts) {
    const bool triangle = cut.name[2] != 0;
    int flip = 0;
    for (int& factor : cut.name) {
      if (factor == 0) continue;
      if (factor >= 2 * from.order()) {
        const int place = to.row_places[from.row_numbers[factor - 2 * from.order()]];
        if (place < 0) cut.multiplier = 0;
        factor = 2 * to.order() + place;
        continue;
      }
      const int j = from.variables[factor / 2], side = factor % 2;
      if (to.places[j] != 0) {
        cut.multiplier *= to.box.width(j) / from.box.width(j);
        factor = 2 * to.places[j] + side;
        continue;
      }
      // A fixed variable turns its bound into a constant, and a triangle into a product.
      const double y = (to.box.lower[j] - from.centre(factor / 2)) / from.radius(factor / 2);
      const double value = 1 + sign_of_bound(factor) * y;
      if (triangle) flip = value < 1;
      if (!triangle) cut.multiplier *= value;
      factor = 0;
    }
    std::sort(cut.name.begin(), cut.name.end(), std::greater());
    if (!(cut.multiplier > 0) || cut.name[triangle ? 1 : 0] == 0) continue;
    if (flip) cut.name[0] ^= 1, cut.name[1] ^= 1;
    result.push_back(cut);
  }
  return result;
}

}  // namespace extremal::quadratic
