// A face is the union of the pyramids from one of its vertices over the facets that miss it, and
// each face is measured once: Büeler, Enge and Fukuda, "Exact volume computation for polytopes: a
// practical study"; Bruns and Ichim, "Polytope volume by descent in the face lattice". Faces that
// are simplices, or nearly so, are triangulated outright.
#include "faces/volume.hpp"

#include <mutex>
#include <numeric>
#include <optional>
#include <unordered_map>

#include "arithmetic/linear_algebra.hpp"
#include "faces/basis_walk.hpp"
#include "faces/determinant.hpp"
#include "faces/lawrence.hpp"
#include "faces/measure.hpp"

namespace extremal {
namespace {

// In more dimensions than this, a vertex of a simple polytope lies on too many faces for descent.
constexpr int kFewDimensions = 6;

// A face is measured by its shadow on the coordinates that stay free when its equations are solved
// for the last ones. Those depend on the face alone, not on the way to it.
struct Face {
  std::vector<int> vertices, coordinates;
  Lists by_facet, by_vertex;  // of places in `vertices`
  Packed facets;              // in the free coordinates
  int apex = 0;               // a place in `vertices`
  Packed heights;             // of the apex above each facet
};

// What the threads share.
struct Polytope {
  PackedView vertices, loads;
  Control& control;
  std::mutex mutex{};
  std::unordered_map<std::vector<int>, Measure, IndicesHash> known{};
};

class Descent {
 public:
  explicit Descent(Polytope& polytope) : polytope_(polytope) {}

  // Chooses the vertex that lies on the most facets, and so leaves the fewest pyramids.
  void prepare(Face& face) {
    face.by_vertex = face.by_facet.transposed();
    for (int v = 1; v < face.by_facet.universe; ++v) {
      if (face.by_vertex[v].size() > face.by_vertex[face.apex].size()) face.apex = v;
    }
    const Packed& apex = shadow(Indices(&face.vertices[face.apex], 1), face.coordinates);
    face.heights = multiply_transposed(face.facets, apex, polytope_.control);
  }

  void add_pyramid(const Face& face, int facet, Sum& sum) {
    if (face.heights.sign(facet, 0) == 0) return;
    polytope_.control.poll();
    const int apex = face.vertices[face.apex];
    std::vector<int> base;
    for (int place : face.by_facet[facet]) base.push_back(face.vertices[place]);
    if (base.size() + 1 == face.coordinates.size()) {
      base.push_back(apex);
      // The denominators, and often the early coordinates, are small: they are eliminated first.
      reversed_.assign(face.coordinates.rbegin(), face.coordinates.rend());
      return sum.add(simplex(base, determinant_(shadow(base, reversed_))));
    }
    int column = face.facets.columns() - 1;
    while (face.facets.sign(facet, column) == 0) --column;
    Integer slope = face.facets.at(facet, column);
    if (slope.sign() < 0) slope.negate();
    Measure pyramid = measure_facet(face, facet, column, std::move(base));
    pyramid.add_load(polytope_.loads, apex);
    pyramid.scale(face.heights.at(facet, 0), slope * polytope_.vertices.at(apex, 0));
    sum.add(std::move(pyramid));
  }

 private:
  Measure measure_facet(const Face& parent, int facet, int column, std::vector<int> vertices) {
    {
      std::lock_guard lock(polytope_.mutex);
      const auto found = polytope_.known.find(vertices);
      if (found != polytope_.known.end()) return found->second;
    }
    Face face;
    face.vertices = std::move(vertices);
    face.coordinates = parent.coordinates;
    face.coordinates.erase(face.coordinates.begin() + column);
    // Triangulating is worth as much as looking through the parent's facets for the ridges.
    size_t search_cost = 0;
    for (int place : parent.by_facet[facet]) search_cost += parent.by_vertex[place].size();
    const size_t budget = search_cost / (16 * face.vertices.size() * face.coordinates.size());
    if (std::optional<Measure> measure = triangulate(face, budget)) return std::move(*measure);

    const std::vector<int>& neighbours =
        ridges_.neighbours(parent.by_facet, parent.by_vertex, facet, parent.facets.columns());
    face.by_facet = ridges_.ridges();
    face.facets = restricted(parent.facets, neighbours, facet, column);
    prepare(face);
    Sum sum;
    for (size_t k = 0; k < face.by_facet.size(); ++k) add_pyramid(face, static_cast<int>(k), sum);
    std::lock_guard lock(polytope_.mutex);
    return polytope_.known.emplace(std::move(face.vertices), sum.total()).first->second;
  }

  // Gives up after `budget` simplices.
  std::optional<Measure> triangulate(const Face& face, size_t budget) {
    if (budget <= face.vertices.size() - face.coordinates.size()) return std::nullopt;
    BasisWalk walk =
        BasisWalk::over_simplices(shadow(face.vertices, face.coordinates), polytope_.control);
    Sum sum;
    std::vector<int> members;
    while (walk.next(polytope_.control)) {
      if (budget-- == 0) return std::nullopt;
      members.clear();
      for (int place : walk.members()) members.push_back(face.vertices[place]);
      sum.add(simplex(members, walk.tableau().denominator()));
    }
    return sum.total();
  }

  // The rows on the hyperplane of row `facet`, which is solved for the coordinate `column`.
  static Packed restricted(PackedView rows, const std::vector<int>& kept, int facet, int column) {
    std::vector<int> indices = kept;
    indices.push_back(facet);
    Packed all = selected_rows(rows, indices);
    all.set_width(width_for(2 * all.view().bits() + 2));
    const int width = all.width(), n = all.columns();
    Word* const plane = all.row(kept.size());
    if (all.sign(kept.size(), column) < 0) negate_row(plane, plane, n, width);
    ExactDivisor one;
    one.set_one(width);
    Packed result(kept.size(), n - 1, width);
    std::vector<Word> row(all.stride());
    for (size_t i = 0; i < kept.size(); ++i) {
      combine(row.data(), plane + column * width, all.row(i), all.entry(i, column), plane, n, one);
      std::copy_n(row.begin(), column * width, result.row(i));
      std::copy(row.begin() + (column + 1) * width, row.end(), result.entry(i, column));
      make_primitive(result.row(i), n - 1, width);
    }
    return result;
  }

  const Packed& shadow(Indices vertices, const std::vector<int>& coordinates) {
    const PackedView all = polytope_.vertices;
    shadow_.reshape(vertices.size(), static_cast<int>(coordinates.size()), all.width);
    Word* out = shadow_.row(0);
    for (int vertex : vertices) {
      for (int j : coordinates) {
        for (int w = 0; w < all.width; ++w) *out++ = all.entry(vertex, j)[w];
      }
    }
    return shadow_;
  }

  Measure simplex(const std::vector<int>& vertices, const Integer& determinant) {
    Measure measure(polytope_.loads.columns);
    Integer denominator = 1;
    for (int vertex : vertices) {
      measure.add_load(polytope_.loads, vertex);
      load(factor_, polytope_.vertices.row(vertex), polytope_.vertices.width);
      denominator *= factor_;
    }
    measure.scale(determinant, denominator);
    return measure;
  }

  Polytope& polytope_;
  RidgeFinder ridges_;
  Determinant determinant_;
  Packed shadow_;
  std::vector<int> reversed_;
  Integer factor_;
};

}  // namespace

Packed measure_polytope(PackedView vertices, PackedView facets, PackedView loads,
                        Control& control) {
  Polytope polytope{vertices, loads, control};
  Face whole;
  whole.vertices.resize(vertices.rows);
  whole.coordinates.resize(vertices.columns);
  std::iota(whole.vertices.begin(), whole.vertices.end(), 0);
  std::iota(whole.coordinates.begin(), whole.coordinates.end(), 0);
  whole.by_facet = zero_products(facets, vertices, control);
  whole.facets = Packed(facets);
  std::vector<Descent> descents(control.threads(), Descent(polytope));
  std::vector<Sum> sums(control.threads());
  descents[0].prepare(whole);
  const bool is_simple = whole.by_vertex.items.size() == vertices.rows * (vertices.columns - 1);
  if (is_simple && loads.columns == 1 && vertices.columns - 1 > kFewDimensions) {
    return simple_volume(vertices, facets, whole.by_vertex, control).rows();
  }
  control.parallel_for(facets.rows, [&](size_t facet, int worker) {
    if (facet % 64 == 0 || facets.rows < 4096) {
      control.fraction_done = static_cast<double>(facet) / facets.rows;
    }
    descents[worker].add_pyramid(whole, static_cast<int>(facet), sums[worker]);
  });
  Sum sum;
  for (Sum& part : sums) {
    if (!part.is_empty()) sum.add(part.total());
  }
  return sum.total().rows();
}

}  // namespace extremal
