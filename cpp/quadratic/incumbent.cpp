#include "quadratic/incumbent.hpp"

#include <algorithm>

namespace extremal::quadratic {

void Incumbent::offer_exact(const Problem& problem, std::vector<Integer> point) {
  Ratio value{0, point[0] * point[0]};
  for (int i = 0; i <= problem.n; ++i) {
    if (point[i] == 0) continue;
    Integer sum;
    for (int j = 0; j <= problem.n; ++j) {
      if (point[j] != 0) sum.add_product(problem.exact_objective.at(i, j), point[j]);
    }
    value.numerator.add_product(sum, point[i]);
  }
  if (!exact_point.empty() && !(value < exact_value)) return;
  const int bits = value.denominator.bits();
  const double near =
      scaled_down(value.numerator, bits + problem.exponent) / scaled_down(value.denominator, bits);
  upper = std::min(upper, near + rounding_error(2, std::abs(near)));
  exact_point = std::move(point);
  exact_value = std::move(value);
}

bool Incumbent::offer_rounded(const Problem& problem, const Reals& point) {
  const int size = problem.n + 1;
  for (double x : point) {
    if (!(x >= 0 && x <= 1)) return false;
  }
  for (int i = 0; i < problem.general.rows; ++i) {
    const double* row = problem.general[i];
    if (dot(row, point.data(), size) < rounding_error(size, absolute_sum(row, size))) return false;
  }
  double value = 0, magnitude = 0;
  for (int i = 0; i < size; ++i) {
    value += point[i] * dot(problem.objective[i], point.data(), size);
    magnitude += point[i] * absolute_sum(problem.objective[i], size);
  }
  value += rounding_error(2 * size, magnitude);
  if (!(value < upper)) return true;
  upper = value;
  rounded_point = point;
  if (std::all_of(point.begin(), point.end(), [](double x) { return x == 0 || x == 1; })) {
    std::vector<Integer> corner;
    for (double x : point) corner.emplace_back(static_cast<long>(x));
    offer_exact(problem, std::move(corner));
  }
  return true;
}

void Incumbent::merge(const Incumbent& other) {
  if (other.upper < upper) upper = other.upper, rounded_point = other.rounded_point;
  if (!other.exact_point.empty() && (exact_point.empty() || other.exact_value < exact_value)) {
    exact_point = other.exact_point;
    exact_value = other.exact_value;
  }
}

double Incumbent::upper_for_whole(const Problem& problem) const {
  if (exact_point.empty()) return upper;
  Integer next;
  mpz_cdiv_q(next.mpz(), exact_value.numerator.mpz(), exact_value.denominator.mpz());
  const double near = scaled_down(next - 1, problem.exponent);
  return std::min(upper, near + rounding_error(1, std::abs(near)));
}

Ratio Incumbent::cutoff(const Problem& problem) const {
  int exponent;
  Ratio result{static_cast<long>(std::ldexp(std::frexp(upper, &exponent), 53))};
  exponent += problem.exponent - 53;
  Integer& scaled = exponent >= 0 ? result.numerator : result.denominator;
  mpz_mul_2exp(scaled.mpz(), scaled.mpz(), std::abs(exponent));
  return !exact_point.empty() && exact_value < result ? exact_value : result;
}

}  // namespace extremal::quadratic
