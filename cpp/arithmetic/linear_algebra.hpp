// Exact linear algebra on matrices that may have millions of rows, but few columns.
#pragma once

#include <vector>

#include "arithmetic/packed.hpp"
#include "run/control.hpp"

namespace extremal {

// Gaussian elimination that takes the rows in order, and stops as soon as they span everything.
struct Elimination {
  // The first rows that form a basis of the row space.
  std::vector<size_t> basis;
  // duals[k] . row(basis[l]) is `determinant` for k = l, and otherwise 0.
  Packed duals;
  Integer determinant;  // positive
  // A basis of the null space. Each vector is alone in being nonzero at one "free" coordinate;
  // those are as early as they can be, and in order.
  Packed null_space;
};

Elimination eliminate(PackedView matrix, Control& control);

// The same null space, found quickly where it is {0}.
Packed null_space(PackedView matrix, Control& control);

// The gcd of the maximal minors of a matrix of full column rank, given a multiple of it.
Integer gcd_of_minors(PackedView matrix, const Integer& multiple, Control& control);

// Entry (i, k) is left[i] . right[k].
Packed multiply_transposed(PackedView left, PackedView right, Control& control);

// Each row divided by the gcd of its entries.
Packed primitive_rows(PackedView matrix, Control& control);
void make_rows_primitive(Packed& matrix, Control& control);

// Keeps the first of each set of equal rows.
void remove_repeated_rows(Packed& matrix, Control& control);

// The first index of each distinct row, in the rows' lexicographic order.
std::vector<size_t> sorted_distinct_rows(PackedView matrix);

}  // namespace extremal
