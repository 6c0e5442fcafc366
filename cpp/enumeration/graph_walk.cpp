#include "enumeration/graph_walk.hpp"

#include "enumeration/ray_combiner.hpp"

namespace extremal {
namespace {

// Cobases in the order of their insertion, with a hash table of their numbers.
class CobasisSet {
 public:
  explicit CobasisSet(int length) : length_(length), table_(64, kEmpty) {}

  size_t size() const { return size_; }
  size_t bytes() const { return labels_.size() * sizeof(int) + table_.size() * sizeof(size_t); }
  std::span<const int> operator[](size_t i) const { return {&labels_[i * length_], length_}; }
  bool contains(const int* cobasis) const { return table_[position(cobasis)] != kEmpty; }

  void insert(const int* cobasis) {
    size_t& entry = table_[position(cobasis)];
    if (entry != kEmpty) return;
    entry = size_++;
    labels_.resize(size_ * length_);
    std::copy_n(cobasis, length_, &labels_[entry * length_]);
    if (2 * size_ < table_.size()) return;
    table_.assign(2 * table_.size(), kEmpty);
    for (size_t i = 0; i < size_; ++i) table_[position(&labels_[i * length_])] = i;
  }

 private:
  static constexpr size_t kEmpty = SIZE_MAX;

  size_t position(const int* cobasis) const {
    uint64_t hash = 0;
    for (size_t k = 0; k < length_; ++k) hash = (hash + cobasis[k] + 1) * 0x9e3779b97f4a7c15;
    for (size_t at = hash >> std::countl_zero(table_.size() - 1);; at = (at + 1) % table_.size()) {
      if (table_[at] == kEmpty) return at;
      if (std::equal(cobasis, cobasis + length_, &labels_[table_[at] * length_])) return at;
    }
  }

  size_t length_, size_ = 0;
  Buffer<int> labels_;
  std::vector<size_t> table_;
};

struct Discoveries {
  Packed rays;
  std::vector<int> cobases;
};

void visit(const BasisGraph& graph, const Tableau& node, const CobasisSet& seen, Discoveries& out) {
  if (graph.stands_for_ray(node)) graph.append_ray(node, out.rays);
  // By label, since the order of the columns depends on the way here.
  std::vector<int> cobasis;
  graph.append_cobasis(node, cobasis);
  for (size_t k = 0; k < cobasis.size(); ++k) {
    const auto& labels = node.column_labels;
    const int column = std::find(labels.begin(), labels.end(), cobasis[k]) - labels.begin();
    const size_t start = out.cobases.size();
    out.cobases.insert(out.cobases.end(), cobasis.begin(), cobasis.end());
    out.cobases[start + k] = node.row_labels[graph.leaving_row(node, column)];
    std::sort(out.cobases.begin() + start, out.cobases.end());
    if (seen.contains(&out.cobases[start])) out.cobases.resize(start);
  }
}

}  // namespace

// The waiting bases are taken in the order of their discovery, so most are two pivots apart.
void walk_graph(const BasisGraph& graph, double max_bytes, Control& control, Packed& rays) {
  constexpr size_t kBatch = 64, kBatchesPerRound = 256;
  if (!graph.root()) return;
  CobasisSet seen(graph.degree());
  std::vector<int> first;
  graph.append_cobasis(*graph.root(), first);
  seen.insert(first.data());
  std::vector<Tableau> nodes(control.threads());
  for (size_t visited = 0; visited < seen.size();) {
    const size_t end = std::min(seen.size(), visited + kBatch * kBatchesPerRound);
    std::vector<Discoveries> batches((end - visited + kBatch - 1) / kBatch);
    control.parallel_for(batches.size(), [&](size_t index, int worker) {
      Tableau& node = nodes[worker];
      if (node.columns() == 0) node = *graph.root();
      Discoveries found{Packed(0, graph.dimension()), {}};
      const size_t begin = visited + index * kBatch;
      for (size_t i = begin; i < std::min(end, begin + kBatch); ++i) {
        graph.move_to(node, seen[i], control);
        visit(graph, node, seen, found);
      }
      batches[index] = std::move(found);
    });
    for (const Discoveries& batch : batches) {
      rays.append(batch.rays);
      for (size_t at = 0; at < batch.cobases.size(); at += graph.degree()) {
        seen.insert(&batch.cobases[at]);
      }
    }
    visited = end;
    control.found = rays.rows();
    if (seen.bytes() + 8.0 * rays.rows() * rays.stride() > max_bytes) throw OutOfRoom();
  }
}

}  // namespace extremal
