// The signs of all principal minors by recursive Schur complements: Tsatsomeros and Li, "A
// recursive test for P-matrices". The minors that hold index k are m_kk times those of its Schur
// complement, so all 2^n cost O(2^n) operations.
#include <atomic>
#include <cmath>

#include "arithmetic/tableau.hpp"
#include "classes/searches.hpp"

namespace extremal::classes {
namespace {

constexpr int kSplitLevels = 7;
constexpr int kPollOrder = 12;

struct Wanted {
  bool negative, zero;
};

// The recursion in floating point, with a bound on each entry's error. It can only clear a
// subtree; whatever it cannot clear is looked at exactly.
class BallFilter {
 public:
  BallFilter(Wanted wanted, Control& control) : wanted_(wanted), control_(control) {}

  // Whether all principal minors are certainly positive or, if that is enough, certainly not zero.
  bool clears(const Tableau& tableau) {
    const int order = tableau.rows(), width = tableau.width();
    balls_.resize(static_cast<size_t>(order + 1) * order * order);
    Ball* ball = balls_.data();
    for (int j = 0; j < order; ++j) {
      // Scaling a column changes no sign, and keeps the numbers in range.
      const int scale = row_bits(tableau.entry(0, j), order, width);
      for (int i = 0; i < order; ++i) {
        const double centre = approximate(tableau.entry(i, j), width, scale);
        *ball++ = {centre, std::fabs(centre) * 0x1p-49 + kUnderflow};
      }
    }
    return clears(balls_.data(), order);
  }

 private:
  struct Ball {
    double centre, radius;
  };
  static constexpr double kRounding = 0x1p-51;       // two operations, with room to spare
  static constexpr double kInflation = 1 + 0x1p-48;  // covers the rounding of a radius
  static constexpr double kUnderflow = 0x1p-400;

  // After an overflow the radius is infinite or NaN, and this is false.
  bool is_clear(Ball pivot) const {
    return (wanted_.negative ? pivot.centre : std::fabs(pivot.centre)) > pivot.radius;
  }

  bool clears(Ball* matrix, int order) {
    if (order >= kPollOrder) control_.poll();
    Ball* const complement = matrix + order * order;
    for (int k = 0; k < order; ++k) {
      if (!is_clear(matrix[k * order + k])) return false;
      if (k == 0) continue;
      eliminate(complement, matrix, order, k);
      if (!(k == 1 ? is_clear(*complement) : clears(complement, k))) return false;
    }
    return true;
  }

  // The Schur complement of entry (k, k) on the indices before k.
  static void eliminate(Ball* out, const Ball* matrix, int order, int k) {
    const Ball* const pivot_row = matrix + k * order;
    const Ball pivot = pivot_row[k];
    const double inverse = 1 / pivot.centre;
    const double largest_inverse = 1 / (std::fabs(pivot.centre) - pivot.radius);
    for (int i = 0; i < k; ++i) {
      const Ball* const row = matrix + i * order;
      const double factor = row[k].centre * inverse, size = std::fabs(factor);
      // This also pays for the rounding of the factor's products below.
      const double error = (row[k].radius + size * pivot.radius) * largest_inverse +
                           2 * kRounding * size + kUnderflow;
      for (int j = 0; j < k; ++j) {
        const Ball above = pivot_row[j];
        const double centre = row[j].centre - factor * above.centre;
        const double radius = row[j].radius + (size + error) * above.radius +
                              error * std::fabs(above.centre) + kRounding * std::fabs(centre);
        *out++ = {centre, radius * kInflation};
      }
    }
  }

  Wanted wanted_;
  Control& control_;
  std::vector<Ball> balls_;
};

// The sets that hold `chosen` and any of the indices below `open`.
//
// The tableau is a Schur complement. Its first `open` rows and columns are those indices. The
// others are chosen but not yet eliminated, because they meet in a block of zeros.
struct Node {
  Tableau tableau;
  int open = 0;
  int sign = 1;  // of the product of the pivots
  IndexSet chosen;

  int waiting() const { return tableau.rows() - open; }
  int minor_sign() const { return waiting() ? 0 : sign; }

  void leave_out_next() {
    tableau.drop_row(--open);
    tableau.drop_column(open);
  }

  void choose_next() {
    chosen.push_back(--open);
    while (eliminate_one()) {
    }
  }

  bool eliminate_one() {
    const int last = tableau.rows() - 1;
    for (int i = open; i <= last; ++i) {
      for (int j = open; j <= last; ++j) {
        if (tableau.sign(i, j) == 0) continue;
        // Dropping a row or a column exchanges it with the last.
        sign *= tableau.sign(i, j) * ((i == last) == (j == last) ? 1 : -1);
        tableau.pivot(i, j);
        tableau.drop_row(i);
        tableau.drop_column(j);
        return true;
      }
    }
    return false;
  }

  bool has_only_zero_minors() const {
    for (int k = open; k < tableau.rows(); ++k) {
      bool row = false, column = false;
      for (int l = 0; l < open; ++l) {
        row |= tableau.sign(k, l) != 0;
        column |= tableau.sign(l, k) != 0;
      }
      if (!row || !column) return true;
    }
    return waiting() > open;
  }

  bool is(Wanted wanted) const {
    return minor_sign() == 0 ? wanted.zero : minor_sign() < 0 && wanted.negative;
  }
};

// Runs one task, unless an earlier task finds a set: the answer is then the same on any threads.
class Walk {
 public:
  Walk(Wanted wanted, size_t task, const std::atomic<size_t>& first_hit, Control& control)
      : wanted_(wanted), task_(task), first_hit_(first_hit), control_(control) {}

  IndexSet find_below(Node node) {
    control_.poll();
    if (node.open == 0 || first_hit_ < task_ || node.has_only_zero_minors()) return {};
    // Large subtrees are split first, so that a task that is no longer needed ends soon.
    if (!node.waiting() && node.open <= 20 && filter_.clears(node.tableau)) return {};
    Node with = node;
    with.choose_next();
    if (with.is(wanted_)) return with.chosen;
    node.leave_out_next();
    IndexSet found = find_below(std::move(node));
    return found.empty() ? find_below(std::move(with)) : found;
  }

 private:
  Wanted wanted_;
  size_t task_;
  const std::atomic<size_t>& first_hit_;
  Control& control_;
  BallFilter filter_{wanted_, control_};
};

}  // namespace

IndexSet find_minor(PackedView matrix, bool negative, bool zero, Control& control) {
  const Wanted wanted{negative, zero};
  std::vector<Node> tasks{{Tableau(matrix), matrix.columns, 1, {}}};
  for (int level = 0; level < kSplitLevels && tasks[0].open > kPollOrder + 2; ++level) {
    for (size_t k = 0, count = tasks.size(); k < count; ++k) {
      control.poll();
      Node with = tasks[k];
      with.choose_next();
      if (with.is(wanted)) return with.chosen;
      tasks[k].leave_out_next();
      tasks.push_back(std::move(with));
    }
  }
  std::vector<IndexSet> found(tasks.size() + 1);
  std::atomic<size_t> first_hit{tasks.size()}, done{0};
  control.parallel_for(tasks.size(), [&](size_t k, int) {
    found[k] = Walk(wanted, k, first_hit, control).find_below(std::move(tasks[k]));
    for (size_t first = first_hit; !found[k].empty() && k < first;) {
      first_hit.compare_exchange_weak(first, k);
    }
    control.fraction_done = static_cast<double>(++done) / static_cast<double>(tasks.size());
  });
  return found[first_hit];
}

}  // namespace extremal::classes
