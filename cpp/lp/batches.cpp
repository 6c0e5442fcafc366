#include "lp/batches.hpp"

#include <memory>
#include <mutex>

#include "arithmetic/linear_algebra.hpp"
#include "lp/simplex.hpp"

namespace extremal {
namespace {

class Clarkson {
 public:
  Clarkson(PackedView rows, PackedView interior, Control& control)
      : rows_(rows),
        heights_(multiply_transposed(rows, interior, control)),
        lifted_(rows.rows, rows.columns + 1, rows.width),
        is_facet_(rows.rows, false),
        workers_(control.threads()),
        control_(control) {
    for (size_t i = 0; i < rows.rows; ++i)
      std::copy_n(rows.row(i), rows.stride(), lifted_.entry(i, 1));
  }

  std::vector<int> run() {
    control_.parallel_for(rows_.rows,
                          [&](size_t row, int worker) { decide(row, workers_[worker]); });
    std::sort(facets_.begin(), facets_.end());
    return facets_;
  }

 private:
  struct Worker {
    std::unique_ptr<Simplex> simplex;
    size_t facets_held = 0;
  };

  // Finds facets until the row is a nonnegative combination of them.
  void decide(size_t row, Worker& worker) {
    if (!worker.simplex) worker.simplex = std::make_unique<Simplex>(lifted_.columns(), control_);
    Simplex& simplex = *worker.simplex;
    control_.poll();
    control_.fraction_done = static_cast<double>(row) / rows_.rows;
    simplex.start(lifted_.view().slice(row, row + 1));
    for (int facet = -1;; facet = first_row_hit(simplex.ray())) {
      {
        std::lock_guard lock(mutex_);
        if (facet >= 0 && !is_facet_[facet]) is_facet_[facet] = true, facets_.push_back(facet);
        control_.found = facets_.size();
        if (is_facet_[row]) return;
        for (; worker.facets_held < facets_.size(); ++worker.facets_held) {
          const size_t i = facets_[worker.facets_held];
          simplex.add_rows(lifted_.view().slice(i, i + 1));
        }
      }
      if (simplex.run_until_bounded()) return;
    }
  }

  // The first row crossed on the way from the interior point to `outside`. Scaled to height 1, the
  // rows are points, and the lexicographically least of those tied is extreme among them all.
  int first_row_hit(PackedView outside) {
    const Packed values = multiply_transposed(lifted_, outside, control_);
    int best = -1;
    Integer height, best_height, entry, difference;
    const auto order = [&](PackedView matrix, size_t i, int j) {
      load(difference, matrix.entry(i, j), matrix.width);
      difference *= best_height;
      load(entry, matrix.entry(best, j), matrix.width);
      difference.subtract_product(entry, height);
      return difference.sign();
    };
    for (size_t i = 0; i < rows_.rows; ++i) {
      if (values.sign(i, 0) >= 0) continue;
      load(height, heights_.entry(i, 0), heights_.width());
      int sign = best < 0 ? -1 : order(values, i, 0);
      for (int j = 0; sign == 0 && j < rows_.columns; ++j) sign = order(rows_, i, j);
      if (sign < 0) best = static_cast<int>(i), best_height = height;
    }
    return best;
  }

  PackedView rows_;
  Packed heights_;
  Packed lifted_;  // the rows as (0, a)
  std::vector<int> facets_;
  std::vector<char> is_facet_;
  std::vector<Worker> workers_;
  std::mutex mutex_;
  Control& control_;
};

bool is_negative_on_any(PackedView row, PackedView vectors) {
  for (size_t k = 0; k < vectors.rows; ++k) {
    if (dot_sign(vectors.row(k), vectors.width, row.row(0), row.width, row.columns) < 0)
      return true;
  }
  return false;
}

// An inequality needs no program if the witness of an earlier one violates it. Threads work ahead
// of the witnesses, which are accepted in order, so the result is that of one thread.
class Separation {
 public:
  Separation(PackedView rows, int equations, PackedView inequalities, Control& control)
      : rows_(rows),
        inequalities_(inequalities),
        equations_(equations),
        findings_(inequalities.rows),
        witnesses_(0, rows.columns),
        workers_(control.threads()),
        control_(control) {}

  std::pair<std::vector<int>, Packed> run() {
    control_.parallel_for(inequalities_.rows, [&](size_t i, int worker) {
      control_.poll();
      Finding finding = test(i, workers_[worker]);
      const std::lock_guard lock(mutex_);
      findings_[i] = std::make_unique<Finding>(std::move(finding));
      accept_in_order();
      Packed& known = workers_[worker].witnesses;
      if (known.rows() == 0) known = Packed(0, rows_.columns);
      known.append(witnesses_.view().slice(known.rows(), witnesses_.rows()));
    });
    return {std::move(valid_), std::move(witnesses_)};
  }

 private:
  struct Worker {
    std::unique_ptr<Simplex> simplex;
    Packed witnesses;
  };
  struct Finding {
    bool is_valid;
    size_t witnesses_tried;
    Packed witness;
  };

  Finding test(size_t i, Worker& worker) {
    const PackedView inequality = inequalities_.slice(i, i + 1);
    const size_t tried = worker.witnesses.rows();
    if (is_negative_on_any(inequality, worker.witnesses)) return {false, tried, {}};
    if (!worker.simplex) {
      worker.simplex = std::make_unique<Simplex>(rows_.columns, control_);
      worker.simplex->add_rows(rows_.slice(0, equations_), true);
      worker.simplex->add_rows(rows_.slice(equations_, rows_.rows));
    }
    Simplex& simplex = *worker.simplex;
    simplex.start(inequality);
    const Outcome outcome = simplex.run();
    if (outcome == Outcome::kInfeasible) throw std::invalid_argument("the polyhedron is empty");
    const Packed least = outcome == Outcome::kUnbounded ? simplex.ray() : simplex.point();
    if (!is_negative_on_any(inequality, least)) return {true, tried, {}};
    return {false, tried, primitive_rows(least, control_)};
  }

  void accept_in_order() {
    for (; accepted_ < findings_.size() && findings_[accepted_]; ++accepted_) {
      const std::unique_ptr<Finding> finding = std::move(findings_[accepted_]);
      if (finding->is_valid) valid_.push_back(static_cast<int>(accepted_));
      if (finding->witness.rows() == 0) continue;
      const PackedView later = witnesses_.view().slice(finding->witnesses_tried, witnesses_.rows());
      if (!is_negative_on_any(inequalities_.slice(accepted_, accepted_ + 1), later)) {
        witnesses_.append(finding->witness);
      }
    }
  }

  PackedView rows_, inequalities_;
  int equations_;
  std::vector<std::unique_ptr<Finding>> findings_;
  size_t accepted_ = 0;
  std::vector<int> valid_;
  Packed witnesses_;
  std::vector<Worker> workers_;
  std::mutex mutex_;
  Control& control_;
};

}  // namespace

std::vector<int> facet_rows(PackedView rows, PackedView interior, Control& control) {
  return Clarkson(rows, interior, control).run();
}

std::pair<std::vector<int>, Packed> separate(PackedView rows, int equations,
                                             PackedView inequalities, Control& control) {
  return Separation(rows, equations, inequalities, control).run();
}

}  // namespace extremal
