#include "quadratic/search.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "quadratic/kkt_search.hpp"
#include "quadratic/local_search.hpp"
#include "quadratic/node.hpp"

namespace extremal::quadratic {
namespace {

// Nodes are visited in batches, each from the incumbent that the batch began with.
constexpr size_t kBatch = 64;
// Beyond this much memory, new nodes start cold.
constexpr double kWarmBytes = 5e8;

class Search {
 public:
  Search(const Problem& problem, const Options& options, Control& control)
      : options_(options), setting_{problem, options.inside, 0, control} {
    const Frame frame(problem, Box(problem.n));
    const Reals& entries = frame.objective.values;
    const double spread = absolute_sum(entries.data() + 1, entries.size() - 1);
    const double reach = spread * (1 + 1e-6) + 2 * frame.error;
    setting_.closed = 1e-5 * spread + 1e3 * frame.error;
    incumbent_.upper = entries[0] + reach;
    open_.emplace(entries[0] - reach, Node{frame.box, entries[0] - reach});
    // The search over the whole waits until its first tableau is affordable.
    const double size = problem.n + static_cast<double>(problem.exact_constraints.rows);
    const double words = 1 + problem.n * problem.exponent / 256.0;
    credit_ = -size * size * problem.n * words * words;
    near_simplex_ = problem.exact_constraints.rows <= static_cast<size_t>(problem.n) + 3;
    credit_ = near_simplex_ ? credit_ + 2e6 : 10 * credit_;
  }

  Result run() {
    bool finished = true;
    try {
      search_locally(setting_.problem, setting_.inside, setting_.inside, incumbent_,
                     setting_.control);
      while (!open_.empty() && !(whole_ && whole_->finished())) round();
    } catch (const TimeUp&) {
      finished = false;
    }
    double bound = least_open();
    for (const Visit& visit : batch_) {
      bound = std::min(bound, visit.node.bound);
      incumbent_.merge(visit.incumbent);
    }
    return {finished, incumbent_, bound, nodes_};
  }

 private:
  double least_open() const { return open_.empty() ? INFINITY : open_.begin()->first; }

  void show_gap(double upper, double lower) const {
    if (std::isnan(options_.log_unit)) return;
    const double log_gap = std::log2(std::max(upper - lower, 0.0));
    setting_.control.gap = std::exp2(log_gap + setting_.problem.exponent + options_.log_unit);
  }

  void take_batch() {
    const size_t size = std::min(kBatch, 2 + open_.size() / 2);
    while (options_.boxes && batch_.size() < size && !open_.empty()) {
      batch_.push_back({std::move(open_.extract(open_.begin()).mapped()), incumbent_});
    }
    if (batch_.empty()) return;
    const double others = batch_.size() > 1 ? batch_[1].node.bound : least_open();
    batch_[0].report = [this, others](const Visit& visit) {
      show_gap(visit.incumbent.upper, std::min(others, visit.node.bound));
    };
  }

  void advance_whole() {
    if (!whole_) whole_.emplace(setting_.problem, Box(setting_.problem.n), setting_.control);
    while (!whole_->finished() && whole_->work < credit_) whole_->step(incumbent_);
  }

  // The search over the whole is strong where few constraints can be slack, and where the bound has
  // met the incumbent but many tied minimisers keep boxes alive.
  double share_of_whole() const {
    const bool closed = incumbent_.upper - least_open() < setting_.closed;
    if (near_simplex_) return closed ? 4 : 1;
    return closed && nodes_ > 20 ? 0.5 : 0.05;
  }

  void round() {
    take_batch();
    const bool with_whole = options_.whole && credit_ > 0;
    setting_.control.parallel_for(batch_.size() + with_whole, [&](size_t index, int) {
      index < batch_.size() ? batch_[index].run(setting_) : advance_whole();
    });
    double work = options_.boxes ? 0 : 1e8;
    for (Visit& visit : batch_) {
      incumbent_.merge(visit.incumbent);
      work += visit.work;
      for (Node& child : visit.children) keep(std::move(child));
    }
    nodes_ += batch_.size();
    batch_.clear();
    credit_ += work * share_of_whole();
    open_.erase(open_.upper_bound(incumbent_.upper), open_.end());
    show_gap(incumbent_.upper, least_open());
  }

  void keep(Node node) {
    const double bytes_each = 100.0 * node.start->primal.values.size();
    if (open_.size() * bytes_each > kWarmBytes) node.start = nullptr;
    open_.emplace(node.bound, std::move(node));
  }

  const Options& options_;
  Setting setting_;
  Incumbent incumbent_{};
  std::multimap<double, Node> open_;  // by bound
  std::vector<Visit> batch_;
  std::optional<KktSearch> whole_;
  bool near_simplex_;
  double credit_;  // the work that the search over the whole may have done so far
  uint64_t nodes_ = 0;
};

}  // namespace

Result minimise(const Problem& problem, const Options& options, Control& control) {
  return Search(problem, options, control).run();
}

}  // namespace extremal::quadratic
