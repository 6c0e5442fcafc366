// Between floats and exact rationals.
#pragma once

#include "arithmetic/packed.hpp"

namespace extremal {

// The number that the author of a finite float meant, in lowest terms. With few significant bits
// it is the float itself. Otherwise it is the shortest decimal that rounds to the float, unless a
// fraction with a small denominator also does and takes fewer digits to write.
template <class Float>
void meant_fraction(Float value, Integer& numerator, Integer& denominator);

// Rational rows, as (denominator, numerators...), for a row-major matrix of finite floats.
template <class Float>
Packed meant_rows(const Float* values, size_t rows, int columns);

// The nearest doubles to the entries of rational rows; infinite beyond their range.
void round_rows(PackedView rational, double* out);

// The rows of an integer matrix scaled to unit length. Zero rows stay zero.
void unit_rows(PackedView matrix, double* out);

}  // namespace extremal
