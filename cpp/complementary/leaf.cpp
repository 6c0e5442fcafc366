#include "complementary/leaf.hpp"

#include <cmath>

#include "arithmetic/linear_algebra.hpp"
#include "enumeration/double_description.hpp"
#include "enumeration/ray_combiner.hpp"

namespace extremal::complementary {
namespace {

// The extreme rays of the cone over a face, in the coordinates of its tableau's columns.
Packed cone_rays(PackedView rows, double max_bytes, Control& control) {
  Packed cone(rows.columns, rows.columns);
  for (int j = 0; j < rows.columns; ++j) cone.set(j, j, 1);
  cone.append(primitive_rows(rows, control));
  DoubleDescription method(cone, {}, control);
  method.advance(HUGE_VAL, max_bytes, control);
  return method.rays(control);
}

// Each generator of the face as a row (denominator, its block's x), split by kind.
struct Generators {
  Packed vertices, rays;
};

Generators generators_of(const Block& block, const ExactFace& face, const States& states,
                         Budget budget, Control& control) {
  const Tableau& tableau = face.tableau();
  const Packed rows = transposed(tableau.column_vectors());
  const bool one_point = budget.sample || tableau.columns() == 1;
  Packed weights =
      one_point ? Packed(1, tableau.columns()) : cone_rays(rows, budget.bytes, control);
  if (one_point) weights.set(0, 0, 1);
  const Packed values = multiply_transposed(weights, rows, control);

  const std::vector<int>& unknowns = block.column_variables;
  const Integer denominator = tableau.denominator();
  Generators result{Packed(0, unknowns.size()), Packed(0, unknowns.size())};
  std::vector<Integer> row(unknowns.size());
  for (size_t k = 0; k < weights.rows(); ++k) {
    if (k % 64 == 63) control.poll();
    bool belongs_here = true;
    const auto place = [&](int variable, Integer value) {
      if (variable != kConstant && states[variable] == State::kPositive && value == 0) {
        belongs_here = false;
      }
      const auto found = std::lower_bound(unknowns.begin(), unknowns.end(), variable);
      if (found != unknowns.end()) row[found - unknowns.begin()] = std::move(value);
    };
    for (int j = 0; j < tableau.columns(); ++j) {
      place(face.nonbasic()[j], weights.at(k, j) * denominator);
    }
    for (int i = 0; i < tableau.rows(); ++i) place(face.basic()[i], values.at(k, i));
    if (row[0] == 0) {
      result.rays.append_row(row);
    } else if (belongs_here || budget.sample) {
      result.vertices.append_row(row);
    }
  }
  return {primitive_rows(result.vertices, control), primitive_rows(result.rays, control)};
}

// Writes a block's part of (denominator, x).
void scatter(const Block& block, const Packed& source, size_t k, const Integer& factor,
             std::vector<Integer>& row) {
  for (int j = 1; j < source.columns(); ++j) {
    Integer& entry = row[block.column_variables[j] + 1];
    load(entry, source.entry(k, j), source.width());
    entry *= factor;
  }
}

// One vertex from each block, in every way. Over the least common denominator, a row is primitive.
void add_products(const System& system, const std::vector<Generators>& parts, Packed& out,
                  Control& control) {
  std::vector<size_t> choice(parts.size());
  std::vector<Integer> row(system.unknowns + 1);
  for (;;) {
    control.poll();
    row[0] = 1;
    for (size_t b = 0; b < parts.size(); ++b) {
      mpz_lcm(row[0].mpz(), row[0].mpz(), parts[b].vertices.at(choice[b], 0).mpz());
    }
    for (size_t b = 0; b < parts.size(); ++b) {
      Integer factor = row[0];
      factor.divide_exactly(parts[b].vertices.at(choice[b], 0));
      scatter(system.blocks[b], parts[b].vertices, choice[b], factor, row);
    }
    out.append_row(row);
    size_t b = 0;
    while (b < parts.size() && ++choice[b] == parts[b].vertices.rows()) choice[b++] = 0;
    if (b == parts.size()) return;
  }
}

}  // namespace

void report_leaf(const System& system, const States& states,
                 const std::vector<const ExactFace*>& faces, Budget budget, Findings& findings,
                 Control& control) {
  std::vector<Generators> parts;
  for (size_t b = 0; b < faces.size(); ++b) {
    const Block& block = system.blocks[b];
    const Packed& rays =
        parts.emplace_back(generators_of(block, *faces[b], states, budget, control)).rays;
    for (size_t k = 0; k < rays.rows(); ++k) {
      std::vector<Integer> row(system.unknowns + 1);
      scatter(block, rays, k, 1, row);
      findings.rays.append_row(row);
    }
  }
  double words = system.unknowns + 1;
  for (const Generators& part : parts) words *= part.vertices.rows();
  if (words * sizeof(Word) > budget.bytes) throw OutOfRoom();
  if (words > 0) add_products(system, parts, findings.vertices, control);
}

}  // namespace extremal::complementary
