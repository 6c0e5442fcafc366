#include "enumeration/graph_walk.hpp"

#include <cstring>

#include "enumeration/ray_combiner.hpp"

namespace extremal {
namespace {

// Cobases in the order of their insertion, with a hash table of their numbers.
class CobasisSet {
 public:
  explicit CobasisSet(int length) : length_(length) { reset_table(64); }

  // A set's hash is the sum of its labels' keys, of which the upper half counts.
  static uint64_t key(int label) { return scrambled(label + 1); }

  size_t size() const { return size_; }
  size_t bytes() const { return labels_.size() * sizeof(int) + table_.size() * sizeof(uint64_t); }
  std::span<const int> operator[](size_t i) const { return {&labels_[i * length_], length_}; }

  void fetch_entry(uint64_t hash) const { __builtin_prefetch(&table_[home(hash)]); }
  void fetch_labels(uint64_t hash) const {
    const uint64_t entry = table_[home(hash)];
    if (entry && !((entry ^ hash) >> 32)) prefetch(labels_of(entry), length_ * sizeof(int));
  }
  bool contains(const int* cobasis, uint64_t hash) const { return table_[position(cobasis, hash)]; }

  void insert(const int* cobasis, uint64_t hash) {
    uint64_t& entry = table_[position(cobasis, hash)];
    if (entry) return;
    entry = hash >> 32 << 32 | ++size_;
    labels_.resize(size_ * length_);
    std::copy_n(cobasis, length_, &labels_[(size_ - 1) * length_]);
    if (2 * size_ < table_.size()) return;
    if (table_.size() >> 32) throw OutOfRoom();
    Buffer<uint64_t> old = std::move(table_);
    reset_table(2 * old.size());
    for (uint64_t moved : old) {
      if (!moved) continue;
      size_t at = home(moved);
      while (table_[at]) at = next(at);
      table_[at] = moved;
    }
  }

 private:
  void reset_table(size_t size) {
    table_.resize(size);
    std::fill(table_.begin(), table_.end(), 0);
  }
  size_t home(uint64_t hash) const { return hash >> std::countl_zero(table_.size() - 1); }
  size_t next(size_t at) const { return (at + 1) & (table_.size() - 1); }
  const int* labels_of(uint64_t entry) const {
    return &labels_[(static_cast<uint32_t>(entry) - 1) * length_];
  }

  size_t position(const int* cobasis, uint64_t hash) const {
    for (size_t at = home(hash);; at = next(at)) {
      const uint64_t entry = table_[at];
      if (!entry) return at;
      if (!((entry ^ hash) >> 32) && std::equal(cobasis, cobasis + length_, labels_of(entry))) {
        return at;
      }
    }
  }

  size_t length_, size_ = 0;
  Buffer<int> labels_;
  Buffer<uint64_t> table_;  // 0, or the upper half of a hash above a number plus one
};

struct Discoveries {
  // Lookups are made in a row, so that memory can be fetched ahead of them.
  template <class Action>
  void look_up_each(const CobasisSet& seen, size_t length, const Action& action) {
    const size_t count = hashes.size();
    for (size_t i = 0; i < count + 16; ++i) {
      if (i < count) seen.fetch_entry(hashes[i]);
      if (i >= 8 && i - 8 < count) seen.fetch_labels(hashes[i - 8]);
      if (i >= 16) action(cobases.data() + (i - 16) * length, hashes[i - 16]);
    }
  }

  void drop_known(const CobasisSet& seen, size_t length) {
    size_t kept = 0;
    look_up_each(seen, length, [&](const int* cobasis, uint64_t hash) {
      if (seen.contains(cobasis, hash)) return;
      std::memmove(&cobases[kept * length], cobasis, length * sizeof(int));
      hashes[kept++] = hash;
    });
    hashes.resize(kept);
    cobases.resize(kept * length);
  }

  Packed rays;
  std::vector<int> cobases;
  std::vector<uint64_t> hashes;
};

uint64_t hash_of(std::span<const int> cobasis) {
  uint64_t hash = 0;
  for (int label : cobasis) hash += CobasisSet::key(label);
  return hash;
}

void visit(const BasisGraph& graph, const Tableau& node, std::span<const int> cobasis,
           Discoveries& out) {
  if (graph.stands_for_ray(node)) graph.append_ray(node, out.rays);
  const uint64_t hash = hash_of(cobasis);
  // By label, since the order of the columns depends on the way here.
  for (int old : cobasis) {
    const auto& labels = node.column_labels;
    const int column = std::find(labels.begin(), labels.end(), old) - labels.begin();
    const int label = node.row_labels[graph.leaving_row(node, column)];
    out.hashes.push_back(hash - CobasisSet::key(old) + CobasisSet::key(label));
    const size_t start = out.cobases.size();
    out.cobases.resize(start + cobasis.size());
    int* const neighbour = &out.cobases[start];
    int below = 0;
    for (int other : cobasis) below += other < label && other != old;
    for (int k = 0; k + 1 < static_cast<int>(cobasis.size()); ++k) {
      neighbour[k + (k >= below)] = cobasis[k + (cobasis[k] >= old)];
    }
    neighbour[below] = label;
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
  seen.insert(first.data(), hash_of(first));
  std::vector<Tableau> nodes(control.threads());
  for (size_t visited = 0; visited < seen.size();) {
    const size_t end = std::min(seen.size(), visited + kBatch * kBatchesPerRound);
    std::vector<Discoveries> batches((end - visited + kBatch - 1) / kBatch);
    control.parallel_for(batches.size(), [&](size_t index, int worker) {
      Tableau& node = nodes[worker];
      if (node.columns() == 0) node = *graph.root();
      Discoveries found{Packed(0, graph.dimension()), {}, {}};
      const size_t begin = visited + index * kBatch;
      for (size_t i = begin; i < std::min(end, begin + kBatch); ++i) {
        graph.move_to(node, seen[i], control);
        visit(graph, node, seen[i], found);
      }
      found.drop_known(seen, graph.degree());
      batches[index] = std::move(found);
    });
    for (Discoveries& batch : batches) {
      rays.append(batch.rays);
      batch.look_up_each(seen, graph.degree(),
                         [&](const int* cobasis, uint64_t hash) { seen.insert(cobasis, hash); });
    }
    visited = end;
    control.found = rays.rows();
    if (seen.bytes() + 8.0 * rays.rows() * rays.stride() > max_bytes) throw OutOfRoom();
  }
}

}  // namespace extremal
