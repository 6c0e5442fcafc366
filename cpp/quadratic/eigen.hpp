// The eigenvalues and eigenvectors of a small symmetric matrix. Nothing relies on their accuracy.
#pragma once

#include "quadratic/problem.hpp"
#include "run/control.hpp"

namespace extremal::quadratic {

struct Spectrum {
  Reals values;
  Matrix vectors;  // by rows
};

// Householder's reduction, then the implicit QL iteration.
Spectrum spectrum(Matrix matrix, Control& control);

}  // namespace extremal::quadratic
