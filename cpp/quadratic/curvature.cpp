#include "quadratic/curvature.hpp"

#include <algorithm>

namespace extremal::quadratic {
namespace {

constexpr int kReleased = -1;
// A coordinate's label; the map is its own inverse.
constexpr int coordinate(int j) { return -2 - j; }

}  // namespace

Curvature::Curvature(PackedView normals, const IntegerRows& hessian) : hessian_(&hessian) {
  const int n = normals.columns, m = static_cast<int>(normals.rows);
  Packed matrix(normals), identity(n, n);
  for (int j = 0; j < n; ++j) identity.set(j, j, 1);
  matrix.append(identity);
  tableau_ = Tableau(matrix);
  for (int j = 0; j < n; ++j) {
    tableau_.row_labels[m + j] = coordinate(j);
    tableau_.column_labels[j] = kReleased;
  }
}

bool Curvature::start(Control& control) {
  for (int j = tableau_.columns() - 1; j >= 0; --j) {
    control.poll();
    if (!release_column(j)) return false;
  }
  return true;
}

bool Curvature::release(int constraint) {
  auto &rows = tableau_.row_labels, &columns = tableau_.column_labels;
  if (const auto row = std::find(rows.begin(), rows.end(), constraint); row != rows.end()) {
    *row = kReleased;
    return true;
  }
  return release_column(std::find(columns.begin(), columns.end(), constraint) - columns.begin());
}

bool Curvature::release_column(int column) {
  tableau_.column_labels[column] = kReleased;
  for (int i = 0; i < tableau_.rows(); ++i) {
    if (tableau_.row_labels[i] < 0 || tableau_.sign(i, column) == 0) continue;
    tableau_.pivot(i, column);
    return true;
  }
  std::vector<Integer> vector(hessian_->size());
  for (int i = 0; i < tableau_.rows(); ++i) {
    const int j = coordinate(tableau_.row_labels[i]);
    if (j >= 0 && tableau_.sign(i, column) != 0) vector[j] = tableau_.at(i, column);
  }
  tableau_.drop_column(column);
  return add_direction(std::move(vector));
}

bool Curvature::add_direction(std::vector<Integer> vector) {
  const size_t n = vector.size(), count = directions_.size();
  std::vector<size_t> support;
  for (size_t j = 0; j < n; ++j) {
    if (vector[j] != 0) support.push_back(j);
  }
  std::vector<Integer> minors(count + 1);
  for (size_t k = 0; k <= count; ++k) {
    const std::vector<Integer>& other = k < count ? directions_[k]->vector : vector;
    for (size_t i = 0; i < n; ++i) {
      if (other[i] == 0) continue;
      Integer image;
      for (size_t j : support) image.add_product((*hessian_)[i][j], vector[j]);
      minors[k].add_product(image, other[i]);
    }
  }
  for (size_t k = 0; k < count; ++k) {
    for (size_t j = k + 1; j <= count; ++j) {
      minors[j] *= directions_[k]->minors[k];
      minors[j].subtract_product(minors[k], j < count ? directions_[j]->minors[k] : minors[k]);
      if (k > 0) minors[j].divide_exactly(directions_[k - 1]->minors[k - 1]);
    }
  }
  if (minors[count].sign() <= 0) return false;
  directions_.push_back(
      std::make_shared<Direction>(Direction{std::move(vector), std::move(minors)}));
  return true;
}

}  // namespace extremal::quadratic
