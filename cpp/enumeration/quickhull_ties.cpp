// Ties each waiting row to one facet that it violates.
#include <cmath>

#include "enumeration/quickhull.hpp"

namespace extremal {

void Quickhull::tie_to_new_facets(const std::vector<Id>& rows, Control& control) {
  rough_normals_.clear();
  size_t tests = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (i + 16 < rows.size()) prefetch(rows_.rough(rows[i + 16]), sizeof(double) * dimension_);
    for (size_t k = 0; k < new_facets_.size(); ++k) {
      if (++tests % 16'384 == 0) control.poll();
      if (double value; violates(rows[i], k, value)) {
        tie(rows[i], new_facets_[k], value);
        break;
      }
    }
  }
}

void Quickhull::tie(Id row, Id facet, double value) {
  Id& place = record(facet)[kWaiting];
  if (place == kNoId) {
    if (free_waiting_.empty()) {
      free_waiting_.push_back(waiting_.size());
      waiting_.emplace_back();
    }
    place = free_waiting_.back();
    free_waiting_.pop_back();
    violated_.push_back(facet);
  }
  auto& [tied, farthest] = waiting_[place];
  // Of equal rows, the first is the one to be inserted.
  if (tied.empty() || value < farthest || (value == farthest && row < tied.back())) {
    farthest = value;
    tied.push_back(row);
  } else {
    tied.push_back(std::exchange(tied.back(), row));
  }
}

// Floating point decides where its error bound allows.
inline bool Quickhull::violates(Id row, size_t k, double& rough_value) {
  const Id facet = new_facets_[k];
  if (rough_normals_.size() == k * dimension_) {
    rough_normals_.resize((k + 1) * dimension_);
    approximate_row(&rough_normals_[k * dimension_], normals_.row(facet), dimension_,
                    normals_.width(), record(facet)[kBits]);
  }
  const double* normal = &rough_normals_[k * dimension_];
  const double* rough = rows_.rough(row);
  double value = 0, size = 0x1p-700;  // covers entries that underflowed
  for (int j = 0; j < dimension_; ++j) {
    value += normal[j] * rough[j];
    size += std::abs(normal[j] * rough[j]);
  }
  rough_value = value;
  if (std::abs(value) > (dimension_ + 32) * 0x1p-52 * size) return value < 0;
  need_exactly(row);
  values_.resize_rows(0);
  return values_.sign(evaluate(facet, row), 0) < 0;
}

}  // namespace extremal
