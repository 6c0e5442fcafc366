// Barber, Dobkin and Huhdanpaa, "The Quickhull algorithm for convex hulls", in exact arithmetic.
#pragma once

#include <deque>
#include <vector>

#include "arithmetic/packed.hpp"
#include "enumeration/hull_rows.hpp"
#include "enumeration/ray_combiner.hpp"
#include "enumeration/ridge_matcher.hpp"
#include "run/control.hpp"

namespace extremal {

// Finds the extreme rays of {x : rows x >= 0} as the facet normals of the cone that the rows span.
//
// It is double description with the edges kept, so no pair is searched for. To keep them the
// boundary is triangulated: a facet is dimension - 1 rows, and several may share a normal. Each
// waiting row is tied to one facet that it violates, so the work follows the facets that are made
// and not their product with the rows.
class Quickhull {
 public:
  enum class State { kPaused, kDone, kFlat };

  // The rows that are known exactly must have full column rank, which must be 2 or more.
  Quickhull(HullRows rows, Control& control);

  // Inserts rows until `created()` passes `max_created`. It gives up, with kFlat, on a cone that
  // has no interior. After an exception the hull is of no further use.
  State advance(size_t max_created, double max_bytes, Control& control);

  size_t created() const { return created_; }
  // How many of those shared their normal with the facet beside them.
  size_t coplanar() const { return coplanar_; }

  // The distinct normals; their entries may have a common factor. This empties the hull.
  Packed take_rays(Control& control);
  // The rows that the boundary uses. They include every row that is not redundant.
  std::vector<size_t> boundary_rows() const;

 private:
  using Id = uint32_t;
  static constexpr Id kNoId = UINT32_MAX;
  // The words of a facet's record. After them come its rows, and the neighbour opposite each.
  enum Field { kMark, kValue, kBits, kWaiting, kFieldCount };
  // A facet's mark is 0 if it is free, and `stamp_` once the present row has met it. Its value on
  // that row is then in `values_`, at kValue. kWaiting is its place in `waiting_`, if it has one.

  // A ridge between a visible facet and a hidden one, and the new facet on it.
  struct Ridge {
    Id visible, hidden, facet, position, visible_value, hidden_value;
  };

  Id* record(Id facet) { return &records_[static_cast<size_t>(facet) * (kFieldCount + 2 * size_)]; }
  const Id* record(Id facet) const { return const_cast<Quickhull*>(this)->record(facet); }
  Id* rows_of(Id facet) { return record(facet) + kFieldCount; }
  Id* neighbours(Id facet) { return rows_of(facet) + size_; }
  void fetch(Id facet) const {
    prefetch(record(facet), sizeof(Id) * (kFieldCount + 2 * size_));
    prefetch(normals_.row(facet), sizeof(Word) * normals_.stride());
  }

  void allocate_new_facets(size_t count);
  void widen_to(int width);
  Id evaluate(Id facet, Id row);
  bool evaluate_in_place(Id facet, Id row);
  void need_exactly(Id row);
  void release_visible(std::vector<Id>& orphans);
  void find_horizon(Id facet, Id row, Control& control);
  void find_wide_horizon(Id start, Id row, Control& control);
  bool spread_for_visible(Id start, Id row, std::vector<Word>& is_visible, Control& control);
  void scan_for_visible(Id row, std::vector<Word>& is_visible, Control& control);
  bool keeps_interior(Id row);
  void make_facets(Id row, Control& control);
  void attach(size_t index, Id row);
  int make_normal(const Ridge& ridge, RayCombiner& combiner, ExactDivisor& divisor, Word* scratch);
  void link_facets(Control& control);
  void tie_to_new_facets(const std::vector<Id>& rows, Control& control);
  void tie(Id row, Id facet, double rough_value);
  bool violates(Id row, size_t new_facet, double& rough_value);
  void for_each_ridge(Control& control, const std::function<void(size_t, size_t)>& action);

  HullRows rows_;
  int dimension_, size_;

  Buffer<Id> records_;
  Packed normals_, values_;
  int normal_bits_ = 0;
  // Normals are minors of the rows, unless those share large factors: then they are primitive.
  bool primitive_ = false;
  std::vector<Id> free_;

  // The rows tied to one facet, the farthest of them last.
  struct Waiting {
    std::vector<Id> rows;
    double farthest;
  };
  std::vector<Waiting> waiting_;
  std::vector<Id> free_waiting_;
  std::deque<Id> violated_;
  std::vector<double> rough_normals_;  // of the new facets

  Id stamp_ = 1;
  std::vector<Id> visible_, new_facets_;
  Buffer<Ridge> horizon_;
  RidgeMatcher matcher_;
  size_t created_ = 0, coplanar_ = 0;
};

}  // namespace extremal
