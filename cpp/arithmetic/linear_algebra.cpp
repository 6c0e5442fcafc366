#include "arithmetic/linear_algebra.hpp"

#include <numeric>

#include "arithmetic/tableau.hpp"

namespace extremal {
namespace {

// Runs action(begin, end) over the rows in blocks, on all threads.
void for_blocks(size_t rows, size_t row_cost, Control& control,
                const std::function<void(size_t, size_t)>& action) {
  const size_t block = std::max<size_t>(1, 200'000 / (row_cost + 1));
  control.parallel_for((rows + block - 1) / block, [&](size_t index, int) {
    if (index > 0) control.poll();
    action(index * block, std::min(rows, (index + 1) * block));
  });
}

// Full rank modulo a prime proves full rank.
bool first_rows_have_full_rank(PackedView matrix) {
  constexpr Word kPrime = (Word{1} << 31) - 1;
  const int n = matrix.columns;
  if (n > 200) return false;  // too long to go without polling
  std::vector<Word> echelon(static_cast<size_t>(n) * n), row(n), size(matrix.width);
  int rank = 0;
  for (size_t i = 0; i < std::min<size_t>(matrix.rows, 4 * n) && rank < n; ++i) {
    for (int j = 0; j < n; ++j) {
      const int words = magnitude(size.data(), matrix.entry(i, j), matrix.width);
      const Word residue = words ? mpn_mod_1(size.data(), words, kPrime) : 0;
      row[j] = matrix.sign(i, j) < 0 ? (kPrime - residue) % kPrime : residue;
    }
    for (int j = 0; j < n; ++j) {
      if (row[j] == 0) continue;
      Word* known = &echelon[static_cast<size_t>(j) * n];
      if (known[j] == 0) {
        std::copy(row.begin(), row.end(), known);
        ++rank;
        break;
      }
      const Word factor = kPrime - row[j];
      for (int k = j; k < n; ++k) row[k] = (row[k] * known[j] + factor * known[k]) % kPrime;
    }
  }
  return rank == n;
}

}  // namespace

Packed null_space(PackedView matrix, Control& control) {
  if (first_rows_have_full_rank(matrix)) return Packed(0, matrix.columns);
  return eliminate(matrix, control).null_space;
}

Elimination eliminate(PackedView matrix, Control& control) {
  const int n = matrix.columns;
  Packed identity(n, n);
  for (int j = 0; j < n; ++j) *identity.entry(j, j) = 1;
  // Its rows are the coordinates, so its columns are vectors: first null vectors, then duals.
  Tableau tableau(identity);
  std::vector<int> free_columns(n), used_columns;
  std::iota(free_columns.begin(), free_columns.end(), 0);
  Elimination result;
  for (size_t i = 0; i < matrix.rows && !free_columns.empty(); ++i) {
    if (i >= 16) control.poll();
    const auto column = std::find_if(free_columns.rbegin(), free_columns.rend(), [&](int j) {
      return dot_sign(tableau.entry(0, j), tableau.width(), matrix.row(i), matrix.width, n) != 0;
    });
    if (column == free_columns.rend()) continue;
    const Packed products =
        multiply_transposed(tableau.column_vectors(), matrix.slice(i, i + 1), control);
    std::vector<Integer> values(n);
    for (int j = 0; j < n; ++j) values[j] = products.at(j, 0);
    tableau.add_row(values, 0);
    tableau.pivot(n, *column);
    tableau.drop_row(n);
    result.basis.push_back(i);
    used_columns.push_back(*column);
    free_columns.erase(std::next(column).base());
  }
  result.duals = selected_rows(tableau.column_vectors(), used_columns);
  result.determinant = tableau.denominator();
  result.null_space =
      primitive_rows(selected_rows(tableau.column_vectors(), free_columns), control);
  return result;
}

// It is the index of the lattice that the rows generate, so the determinant of a triangular basis.
// That lattice holds `multiple` times each unit vector, by which entries are kept small.
Integer gcd_of_minors(PackedView matrix, const Integer& multiple, Control& control) {
  const int n = matrix.columns;
  std::vector<std::vector<Integer>> triangle(n, std::vector<Integer>(n));
  for (int j = 0; j < n; ++j) triangle[j][j] = multiple;
  std::vector<Integer> row(n);
  Integer common, s, t;
  for (size_t i = 0; i < matrix.rows; ++i) {
    for (int j = 0; j < n; ++j) row[j] = matrix.at(i, j);
    for (int j = 0; j < n; ++j) {
      if (row[j] == 0) continue;
      control.poll();
      std::vector<Integer>& known = triangle[j];
      mpz_gcdext(common.mpz(), s.mpz(), t.mpz(), known[j].mpz(), row[j].mpz());
      Integer a = std::exchange(known[j], common), b = row[j];
      a.divide_exactly(common);
      b.divide_exactly(common);
      for (int k = j + 1; k < n; ++k) {
        const Integer kept = s * known[k] + t * row[k], rest = a * row[k] - b * known[k];
        mpz_tdiv_r(known[k].mpz(), kept.mpz(), multiple.mpz());
        mpz_tdiv_r(row[k].mpz(), rest.mpz(), multiple.mpz());
      }
    }
  }
  Integer index = 1;
  for (int j = 0; j < n; ++j) index *= triangle[j][j];
  return index;
}

Packed multiply_transposed(PackedView left, PackedView right, Control& control) {
  const int n = left.columns, count = static_cast<int>(right.rows), right_bits = right.bits();
  const int width = width_for(dot_bits(left.bits(), right_bits, n));
  const Packed narrow(right, width_for(right_bits));
  Packed result;
  result.reshape(left.rows, count, width);
  for_blocks(left.rows, result.stride() * n, control, [&](size_t begin, size_t end) {
    std::vector<Word> row(static_cast<size_t>(n) * width);
    for (size_t i = begin; i < end; ++i) {
      resize_row(row.data(), width, left.row(i), left.width, n);
      for (int k = 0; k < count; ++k) {
        dot(result.entry(i, k), row.data(), width, narrow.row(k), narrow.width(), n);
      }
    }
  });
  result.shrink();
  return result;
}

Packed primitive_rows(PackedView matrix, Control& control) {
  Packed result(matrix);
  make_rows_primitive(result, control);
  return result;
}

void make_rows_primitive(Packed& matrix, Control& control) {
  const int width = matrix.width();
  for_blocks(matrix.rows(), matrix.stride() * width, control, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) make_primitive(matrix.row(i), matrix.columns(), width);
  });
  matrix.shrink();
}

void remove_repeated_rows(Packed& matrix, Control& control) {
  const size_t rows = matrix.rows(), stride = matrix.stride();
  std::vector<uint64_t> hashes(rows);
  for_blocks(rows, stride, control, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      uint64_t hash = 0;
      for (size_t k = 0; k < stride; ++k) {
        hash = (std::rotl(hash, 29) + matrix.row(i)[k]) * 0x9e3779b97f4a7c15;
      }
      hashes[i] = hash;
    }
  });
  // An entry holds part of a hash above the row's number plus one.
  constexpr uint64_t kRowMask = (uint64_t{1} << 40) - 1;
  const size_t mask = std::bit_ceil(2 * rows + 2) - 1;
  const int shift = std::countl_zero(mask);
  Buffer<uint64_t> table;
  table.resize(mask + 1);
  std::fill_n(table.data(), mask + 1, 0);
  size_t kept = 0;
  for (size_t i = 0; i < rows; ++i) {
    if (i % 65'536 == 65'535) control.poll();
    if (i + 16 < rows) __builtin_prefetch(&table[hashes[i + 16] >> shift]);
    const uint64_t tag = hashes[i] >> 12 << 40;
    const Word* row = matrix.row(i);
    const auto is_same = [&](uint64_t entry) {
      return (entry & ~kRowMask) == tag &&
             std::equal(row, row + stride, matrix.row((entry & kRowMask) - 1));
    };
    size_t at = hashes[i] >> shift;
    while (table[at] && !is_same(table[at])) at = (at + 1) & mask;
    if (table[at]) continue;
    if (kept != i) std::copy_n(row, stride, matrix.row(kept));
    table[at] = tag | ++kept;
  }
  matrix.resize_rows(kept);
}

std::vector<size_t> sorted_distinct_rows(PackedView matrix) {
  const auto order = [&](size_t a, size_t b) {
    for (int j = 0; j < matrix.columns; ++j) {
      if (int sign = compare(matrix.entry(a, j), matrix.entry(b, j), matrix.width)) return sign;
    }
    return 0;
  };
  std::vector<size_t> indices(matrix.rows);
  std::iota(indices.begin(), indices.end(), 0);
  std::stable_sort(indices.begin(), indices.end(),
                   [&](size_t a, size_t b) { return order(a, b) < 0; });
  const auto same = [&](size_t a, size_t b) { return order(a, b) == 0; };
  indices.erase(std::unique(indices.begin(), indices.end(), same), indices.end());
  return indices;
}

}  // namespace extremal
