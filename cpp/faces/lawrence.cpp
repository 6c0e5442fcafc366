#include "faces/lawrence.hpp"

#include <optional>
#include <random>

#include "arithmetic/linear_algebra.hpp"
#include "arithmetic/tableau.hpp"

namespace extremal {
namespace {

// With c = -(sum of y_i a_i) over the vertex's rows, the term is (c.v)^d / (|det a| product of
// y_i). There is none if c is level along an edge.
std::optional<Measure> term(PackedView vertex, Packed rows, PackedView c, Control& control) {
  const int d = c.columns - 1;
  Packed matrix(c);
  matrix.append(rows);
  Tableau tableau(matrix);
  tableau.drop_column(0);
  for (int row = d; row > 0; --row) {
    int column = 0;
    while (tableau.column_labels[column] <= d || tableau.sign(row, column) == 0) ++column;
    tableau.pivot(row, column);
    tableau.drop_row(row);
  }
  const Integer determinant = tableau.denominator(), scale = -vertex.at(0, 0);
  const Integer height = multiply_transposed(vertex, c, control).at(0, 0) * determinant;
  Integer numerator = 1, denominator = determinant;
  for (int j = 0; j < d; ++j) numerator *= height, denominator *= scale * tableau.at(0, j);
  if (denominator.sign() == 0) return std::nullopt;
  Measure measure(1);
  measure.scale(numerator, denominator);
  return measure;
}

}  // namespace

Measure simple_volume(PackedView vertices, PackedView facets, const Lists& by_vertex,
                      Control& control) {
  constexpr size_t kBlock = 256;
  std::mt19937_64 random;
  // Short coefficients keep the sum short; longer ones are less often level along an edge.
  for (int bits = std::bit_width(vertices.rows);; bits += 4) {
    Packed c(1, vertices.columns);
    for (int j = 1; j < vertices.columns; ++j) {
      Integer value;
      for (int k = 0; k < bits; ++k) value = value * 2 + static_cast<long>(random() & 1);
      c.set(0, j, value);
    }
    // Neighbours cancel one another's denominators, so the blocks are added in order.
    std::vector<Sum> blocks((vertices.rows + kBlock - 1) / kBlock);
    std::atomic<bool> is_generic = true;
    control.parallel_for(blocks.size(), [&](size_t k, int) {
      for (size_t v = k * kBlock; v < std::min(vertices.rows, (k + 1) * kBlock) && is_generic;
           ++v) {
        control.poll();
        auto found =
            term(vertices.slice(v, v + 1), selected_rows(facets, by_vertex[v]), c, control);
        if (found) {
          blocks[k].add(std::move(*found));
        } else {
          is_generic = false;
        }
      }
    });
    if (!is_generic) continue;
    Sum sum;
    for (Sum& block : blocks) control.poll(), sum.add(block.total());
    return sum.total();
  }
}

}  // namespace extremal
