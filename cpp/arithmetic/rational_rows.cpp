#include "arithmetic/rational_rows.hpp"

namespace extremal {

void clear_denominators(std::vector<Integer>& row, const std::vector<Integer>& denominators) {
  Integer& common = row[0];
  common = 1;
  for (const Integer& denominator : denominators) {
    if (denominator != 1) mpz_lcm(common.mpz(), common.mpz(), denominator.mpz());
  }
  if (common == 1) return;
  Integer factor;
  for (size_t j = 0; j < denominators.size(); ++j) {
    mpz_divexact(factor.mpz(), common.mpz(), denominators[j].mpz());
    row[j + 1] *= factor;
  }
}

Packed join_rational(PackedView left, PackedView right) {
  Packed result(0, left.columns + right.columns - 1);
  std::vector<Integer> row(result.columns());
  Integer left_factor, right_factor, shared;
  for (size_t i = 0; i < left.rows; ++i) {
    load(right_factor, left.row(i), left.width);
    load(left_factor, right.row(i), right.width);
    mpz_gcd(shared.mpz(), left_factor.mpz(), right_factor.mpz());
    left_factor.divide_exactly(shared);
    right_factor.divide_exactly(shared);
    for (int j = 0; j < left.columns; ++j) {
      load(row[j], left.entry(i, j), left.width);
      row[j] *= left_factor;
    }
    for (int j = 1; j < right.columns; ++j) {
      load(row[left.columns + j - 1], right.entry(i, j), right.width);
      row[left.columns + j - 1] *= right_factor;
    }
    result.append_row(row);
  }
  return result;
}

}  // namespace extremal
