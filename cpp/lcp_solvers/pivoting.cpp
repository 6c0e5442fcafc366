#include "lcp_solvers/pivoting.hpp"

#include <algorithm>
#include <numeric>

#include "arithmetic/tableau.hpp"
#include "lcp_solvers/float_tableau.hpp"

namespace extremal {
namespace {

constexpr int kNone = Tableau::kNone;

struct Stalled {};

template <class Dictionary>
class Pivoter {
  using Number = decltype(std::declval<Dictionary>().denominator());

 public:
  Pivoter(Dictionary dictionary, const PivotTask& task, Control& control)
      : table_(std::move(dictionary)),
        task_(task),
        control_(control),
        n_(table_.columns() - 2),
        constant_(n_ + 1),
        basic_(n_),
        nonbasic_(n_ + 1),
        place_(2 * n_ + 1) {
    std::iota(basic_.begin(), basic_.end(), 0);
    std::iota(nonbasic_.begin(), nonbasic_.end(), n_);
    for (int v = 0; v <= 2 * n_; ++v) place_[v] = v < n_ ? v : v - n_;
    std::ranges::fill(table_.row_labels, -1);
    std::ranges::fill(table_.column_labels, -1);
    perturb_afresh(std::vector<bool>(n_, true));
  }

  PivotOutcome<Number> run() {
    try {
      outcome_.ending = dispatch(task_.method);
    } catch (const TimeUp&) {
      outcome_.ending = "limit";
    } catch (const Stalled&) {
      outcome_.ending = "stalled";
    }
    return std::move(outcome_);
  }

 private:
  const char* dispatch(const std::string& method) {
    if (first_negative_row() == kNone) return solved();
    if (method == "lemke") return lemke(false);
    if (method == "mohan") return lemke(true);
    if (method == "cottle-dantzig") return cottle_dantzig();
    if (method == "chandrasekaran") return chandrasekaran(true);
    if (method == "chandrasekaran-plain") return chandrasekaran(false);
    if (method == "lp") return dual_simplex();
    throw std::invalid_argument("unknown method");
  }

  // Lemke's method. Mohan's S(M, q, d) is the same, but stops as soon as z0 would not fall.
  const char* lemke(bool while_falling) {
    const int z0_row = deepest_row();
    if (z0_row == kNone) throw Stalled();
    for (int left = exchange(z0_row, n_); left != 2 * n_;) {
      const int column = place_[complement(left)];
      if (while_falling && table_.sign(z0_row, column) >= 0) return infeasible(z0_row, 1);
      const int row = table_.ratio_test(column, constant_, z0_row);
      if (row == kNone) return after_ray(z0_row);
      left = exchange(row, column);
    }
    return solved();
  }

  // The last row with the least q_i / d_i, which leaves every row lexicographically positive.
  int deepest_row() {
    int best = kNone;
    for (int i = 0; i < n_; ++i) {
      if (table_.sign(i, constant_) >= 0 || table_.at(i, n_) == 0) continue;
      if (best == kNone || table_.minor_sign(i, best, constant_, n_) <= 0) best = i;
    }
    return best;
  }

  // Minimises z0 by the simplex method, to learn whether the ray meant infeasibility. These pivots
  // are no part of Lemke's path, and are not reported.
  const char* after_ray(int z0_row) {
    for (int64_t count = 0; count < task_.max_pivots; ++count) {
      control_.poll();
      int column = kNone;
      for (int j = 0; j <= n_; ++j) {
        if (table_.sign(z0_row, j) >= 0) continue;
        if (column == kNone || table_.at(z0_row, j) < table_.at(z0_row, column)) column = j;
      }
      if (column == kNone) return infeasible(z0_row, 1);
      const int row = table_.ratio_test(column, constant_, z0_row);
      if (row == z0_row || row == kNone) break;
      swap(row, column);
    }
    return "ray";
  }

  const char* cottle_dantzig() {
    for (int row; (row = first_negative_row()) != kNone;) {
      if (!major_cycle(row)) return "not P";
    }
    return solved();
  }

  // Raises the distinguished row to zero. With a P-matrix, it and its complement rise throughout.
  bool major_cycle(int distinguished) {
    const int partner = complement(basic_[distinguished]);
    std::vector<bool> blocks(n_, false);
    admit_nonnegative_rows(blocks);
    perturb_afresh(blocks);
    for (int driver = partner;;) {
      const int column = place_[driver];
      if (table_.sign(distinguished, column) <= 0) return false;
      if (driver != partner && table_.sign(place_[partner], column) <= 0) return false;
      const int row = table_.ratio_test(column, constant_);
      if (row == kNone || table_.minor_sign(row, distinguished, constant_, column) >= 0) {
        exchange(distinguished, column);
        return true;
      }
      driver = complement(exchange(row, column));
      if (admit_nonnegative_rows(blocks, distinguished)) perturb_afresh(blocks);
    }
  }

  bool admit_nonnegative_rows(std::vector<bool>& blocks, int except = kNone) {
    bool changed = false;
    for (int i = 0; i < n_; ++i) {
      if (!blocks[i] && i != except && table_.sign(i, constant_) >= 0) blocks[i] = changed = true;
    }
    return changed;
  }

  // Rows below columns, so that the lexicographic rule holds from this basis on.
  void perturb_afresh(const std::vector<bool>& blocks) {
    for (int i = 0; i < n_; ++i) table_.row_labels[i] = blocks[i] ? i : -1;
    for (int j = 0; j <= n_; ++j) table_.column_labels[j] = n_ + j;
  }

  // Saigal's variant looks at the diagonal of every negative row, then takes the most negative.
  const char* chandrasekaran(bool saigal) {
    for (int first; (first = first_negative_row()) != kNone;) {
      for (int i = first; i < (saigal ? n_ : first + 1); ++i) {
        if (table_.sign(i, constant_) < 0 && table_.sign(i, i) <= 0) return infeasible(i, -1);
      }
      const int row = saigal ? most_negative_row() : first;
      exchange(row, row);
    }
    return solved();
  }

  // Minimises the last row. On a Z-matrix no z ever leaves, so it cannot cycle.
  const char* dual_simplex() {
    for (int row; (row = most_negative_row()) != kNone;) {
      int column = kNone;
      for (int j = 0; j < n_; ++j) {
        if (table_.sign(row, j) <= 0) continue;
        if (column == kNone || table_.minor_sign(n_, row, j, column) < 0) column = j;
      }
      if (column == kNone) return infeasible(row, -1);
      exchange(row, column);
    }
    return solved();
  }

  int first_negative_row() {
    for (int i = 0; i < n_; ++i) {
      if (table_.sign(i, constant_) < 0) return i;
    }
    return kNone;
  }

  // Any negative row would be right, so rounding does no harm here.
  int most_negative_row() {
    int best = kNone;
    double least = 0;
    for (int i = 0; i < n_; ++i) {
      if (table_.sign(i, constant_) >= 0) continue;
      const double value = table_.approximate_value(i, constant_) * task_.row_units[i];
      if (best == kNone || value < least) best = i, least = value;
    }
    return best;
  }

  int complement(int variable) const { return variable < n_ ? variable + n_ : variable - n_; }

  void swap(int row, int column) {
    table_.pivot(row, column);
    std::swap(basic_[row], nonbasic_[column]);
    place_[basic_[row]] = row;
    place_[nonbasic_[column]] = column;
  }

  // A pivot of the method itself. Returns the variable that left.
  int exchange(int row, int column) {
    control_.poll();
    if (outcome_.pivots >= task_.max_pivots) throw Stalled();
    if (task_.record_path) outcome_.path.emplace_back(nonbasic_[column], basic_[row]);
    swap(row, column);
    ++outcome_.pivots;
    return nonbasic_[column];
  }

  const char* solved() {
    outcome_.vector.assign(n_, 0);
    for (int i = 0; i < n_; ++i) {
      if (basic_[i] < n_) continue;
      outcome_.basis.push_back(basic_[i] - n_);
      if (table_.sign(i, constant_) > 0) outcome_.vector[basic_[i] - n_] = table_.at(i, constant_);
    }
    outcome_.denominator = table_.denominator();
    return "solved";
  }

  // The row's entries all have the given sign or are zero. Its multipliers are those of the w's.
  const char* infeasible(int row, int sign) {
    outcome_.vector.assign(n_, 0);
    if (basic_[row] < n_) outcome_.vector[basic_[row]] = table_.denominator();
    for (int j = 0; j <= n_; ++j) {
      if (nonbasic_[j] < n_ && table_.sign(row, j) == sign) {
        outcome_.vector[nonbasic_[j]] = table_.at(row, j) * sign;
      }
    }
    return "infeasible";
  }

  Dictionary table_;
  const PivotTask& task_;
  Control& control_;
  const int n_, constant_;
  std::vector<int> basic_, nonbasic_;  // the variable of each row, and of each column
  std::vector<int> place_;             // the row or column of each variable
  PivotOutcome<Number> outcome_;
};

}  // namespace

PivotOutcome<Integer> pivot_exactly(PackedView dictionary, const PivotTask& task,
                                    Control& control) {
  return Pivoter(Tableau(dictionary), task, control).run();
}

PivotOutcome<double> pivot_in_floats(const double* dictionary, int rows, int columns,
                                     const PivotTask& task, Control& control) {
  return Pivoter(FloatTableau(dictionary, rows, columns, control), task, control).run();
}

}  // namespace extremal
