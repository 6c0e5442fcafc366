#include "enumeration/basis_graph.hpp"

#include <random>

namespace extremal {

BasisGraph::BasisGraph(PackedView rows, Control& control)
    : degree_(rows.columns - 1), slack_rows_(static_cast<int>(rows.rows) - degree_) {
  const Elimination simplex = eliminate(rows, control);
  const std::vector<size_t>& basis = simplex.basis;
  const int n = rows.columns, m = static_cast<int>(rows.rows);
  if (n == 0 || static_cast<int>(basis.size()) < n) throw std::invalid_argument("not pointed");

  // The rows of the tableau: the slacks that stay basic, and then those to be pivoted out.
  // The sum of a basis is positive on the whole cone; it is the one fixed at 1.
  std::vector<int> others{static_cast<int>(basis.back())};
  for (int i = 0; i < m; ++i) {
    if (!std::binary_search(basis.begin(), basis.end(), i)) others.push_back(i);
  }
  Packed matrix = selected_rows(rows, others);
  matrix.append(selected_rows(rows, std::span(basis).first(degree_)));
  std::vector<Integer> sum(n);
  for (size_t i : basis) {
    for (int j = 0; j < n; ++j) sum[j] += rows.at(i, j);
  }
  matrix.append_row(sum);

  // Start at a corner of the simplex that the basis cuts out.
  Tableau node(matrix);
  std::fill(node.row_labels.begin(), node.row_labels.end(), -1);
  std::fill(node.column_labels.begin(), node.column_labels.end(), -1);
  std::copy_n(basis.begin(), degree_, node.row_labels.begin() + cost_row());
  for (int column = 0; column < n; ++column) {
    control.poll();
    int row = cost_row();
    while (node.sign(row, column) == 0) ++row;
    node.pivot(row, column);
    node.drop_row(row);
  }
  // Move the constant to the last column.
  const int constant = std::find(node.column_labels.begin(), node.column_labels.end(), -1) -
                       node.column_labels.begin();
  std::vector<Integer> constants(node.rows());
  for (int i = 0; i < node.rows(); ++i) constants[i] = node.at(i, constant);
  node.drop_column(constant);
  node.add_column(constants, -1);

  prepare_coordinates(simplex, remove_common_factor(node, rows, control));

  if (!make_feasible(node, std::move(others), control)) return;
  std::vector<Integer> costs(n, node.denominator());
  costs.back() = 0;
  node.add_row(costs, -1);
  root_ = std::move(node);
}

// Structured rows, such as points on a moment curve, have minors with a large common factor.
// Every pivot would carry it along. Returns the factor that was removed.
Integer BasisGraph::remove_common_factor(Tableau& node, PackedView rows, Control& control) const {
  constexpr int kWorthwhileBits = 16;
  Integer common = node.denominator();
  for (int i = 0; i < node.rows() && common.bits() > kWorthwhileBits; ++i) {
    for (int j = 0; j < node.columns(); ++j) common = gcd(common, node.at(i, j));
  }
  if (common.bits() <= kWorthwhileBits) return 1;
  common = gcd_of_minors(rows, common, control);
  node.remove_common_factor(common);
  return common;
}

// By Cramer's rule, removed * duals * slacks / determinant is whole.
void BasisGraph::prepare_coordinates(const Elimination& simplex, const Integer& removed) {
  const int n = dimension();
  place_in_first_basis_.assign(slack_rows_ + degree_, -1);
  Integer common = simplex.determinant;
  for (int k = 0; k < n; ++k) {
    place_in_first_basis_[simplex.basis[k]] = k;
    for (int j = 0; j < n && common != 1; ++j) common = gcd(common, simplex.duals.at(k, j));
  }
  to_coordinates_ = Packed(n, n);
  for (int k = 0; k < n; ++k) {
    for (int j = 0; j < n; ++j) {
      Integer value = simplex.duals.at(k, j);
      value.divide_exactly(common);
      to_coordinates_.set(j, k, value);
    }
  }
  to_coordinates_.shrink();
  to_coordinates_bits_ = to_coordinates_.view().bits();
  Integer divisor = simplex.determinant;
  divisor.divide_exactly(common);
  divisor.divide_exactly(gcd(divisor, removed));
  coordinate_divisor_ = Packed(1, 1);
  coordinate_divisor_.set(0, 0, divisor);
  if (coordinate_divisor_.width() == 1) word_divisor_.set(coordinate_divisor_.row(0), 1);
}

// Raises one violated row at a time, while those already satisfied stay so. A row gets its label,
// and with it a say in the ratio test, once it is satisfied.
bool BasisGraph::make_feasible(Tableau& node, std::vector<int> labels, Control& control) const {
  for (;;) {
    control.poll();
    int violated = Tableau::kNone;
    for (int row = 0; row < slack_rows_; ++row) {
      if (node.row_labels[row] >= 0) continue;
      if (is_feasible(node, row, labels[row])) {
        node.row_labels[row] = labels[row];
      } else if (violated == Tableau::kNone) {
        violated = row;
      }
    }
    if (violated == Tableau::kNone) return true;
    int best = 0;
    for (int j = 1; j < degree_; ++j) {
      if (compare(node.entry(violated, j), node.entry(violated, best), node.width()) > 0) best = j;
    }
    if (degree_ == 0 || node.sign(violated, best) <= 0) return false;
    node.pivot(leaving_row(node, best), best);
  }
}

bool BasisGraph::is_feasible(const Tableau& node, int row, int label) const {
  if (const int sign = node.sign(row, degree_)) return sign > 0;
  bool feasible = true;
  for (int j = 0; j < degree_; ++j) {
    if (node.column_labels[j] > label || node.sign(row, j) == 0) continue;
    label = node.column_labels[j];
    feasible = node.sign(row, j) < 0;
  }
  return feasible;
}

void BasisGraph::append_cobasis(const Tableau& node, std::vector<int>& out) const {
  out.insert(out.end(), node.column_labels.begin(), node.column_labels.begin() + degree_);
  std::sort(out.end() - degree_, out.end());
}

void BasisGraph::move_to(Tableau& node, std::span<const int> cobasis, Control& control) const {
  const auto wanted = [&](int label) {
    return std::binary_search(cobasis.begin(), cobasis.end(), label);
  };
  for (int column = 0; column < degree_; ++column) {
    if (wanted(node.column_labels[column])) continue;
    int row = 0;
    while (row < slack_rows_ && !(node.sign(row, column) && wanted(node.row_labels[row]))) ++row;
    if (row == slack_rows_) throw std::invalid_argument("not a basis");
    control.poll();
    node.pivot(row, column);
  }
  for (int row = 0; row < slack_rows_; ++row) {
    if (!is_feasible(node, row, node.row_labels[row])) throw std::invalid_argument("not feasible");
  }
}

// The chosen node is the one whose cobasis has the highest labels: no exchange with another tight
// row would raise one. Each such row's own eps then outweighs the rest, so that basis is a node.
bool BasisGraph::stands_for_ray(const Tableau& node) const {
  const int width = node.width();
  const Word* constant = node.entry(0, degree_);
  for (int row = 0; row < slack_rows_; ++row, constant += width) {
    if (!is_zero(constant, width)) continue;
    for (int j = 0; j < degree_; ++j) {
      if (node.column_labels[j] < node.row_labels[row] && node.sign(row, j) != 0) return false;
    }
  }
  return true;
}

std::pair<double, int> BasisGraph::sample_yield(int steps, Control& control) const {
  if (!root_ || degree_ == 0) return {1, 1};
  std::mt19937 random;
  Tableau node = *root_;
  int hits = 0, bits = 0;
  // The first half only gets away from the root.
  for (int step = -steps; step < steps; ++step) {
    control.poll();
    const int column = random() % degree_;
    node.pivot(leaving_row(node, column), column);
    hits += step >= 0 && stands_for_ray(node);
    for (int j = 0; j <= degree_; ++j) bits = std::max(bits, node.column_bits(j));
  }
  return {static_cast<double>(hits) / steps, bits};
}

void BasisGraph::append_ray(const Tableau& node, Packed& rays) const {
  const int bits = node.column_bits(degree_), width = width_for(bits);
  thread_local std::vector<Word> slacks;
  slacks.assign(static_cast<size_t>(dimension()) * width, 0);
  for (int row = 0; row < slack_rows_; ++row) {
    const int place = place_in_first_basis_[node.row_labels[row]];
    if (place >= 0) resize(&slacks[place * width], width, node.entry(row, degree_), node.width());
  }
  append_ray(slacks.data(), width, bits, rays);
}

void BasisGraph::append_ray(const Word* given, int given_width, int bits, Packed& rays) const {
  const int n = dimension();
  const int product_bits = dot_bits(bits, to_coordinates_bits_, n);
  if (width_for(product_bits) == 1 && word_divisor_.width == 1 && rays.width() == 1) {
    rays.resize_rows(rays.rows() + 1);
    Word* const ray = rays.row(rays.rows() - 1);
    const Word* factors = to_coordinates_.row(0);
    for (int j = 0; j < n; ++j, factors += n) {
      Word sum = 0;
      for (int k = 0; k < n; ++k) sum += factors[k] * given[k];
      ray[j] = (static_cast<int64_t>(sum) >> word_divisor_.shift) * word_divisor_.odd_inverse[0];
    }
    return;
  }
  const Word* given_divisor = coordinate_divisor_.row(0);
  // Fixed widths may wrap around before the exact division; GMP's may not.
  int width = width_for(combination_bits(product_bits, given_divisor, coordinate_divisor_.width()));
  width = std::max({width, given_width, to_coordinates_.width(), coordinate_divisor_.width()});
  if (width > kMaxFixedWidth) width = std::max(width, width_for(product_bits));

  thread_local std::vector<Word> storage;
  storage.assign(static_cast<size_t>(2 * n + 3) * width, 0);
  Word *const slacks = storage.data(), *const ray = slacks + n * width;
  Word *const one = ray + n * width, *const zero = one + width, *const value = zero + width;
  resize_row(slacks, width, given, given_width, n);
  for (int j = 0; j < n; ++j) {
    dot(ray + j * width, slacks, width, to_coordinates_.row(j), to_coordinates_.width(), n);
  }
  *one = 1;
  resize(value, width, given_divisor, coordinate_divisor_.width());
  ExactDivisor divisor;
  divisor.set(value, width);
  rays.append_row(ray, width, combine(ray, one, ray, zero, slacks, n, divisor));
}

}  // namespace extremal
