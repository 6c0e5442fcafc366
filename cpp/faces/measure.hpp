// Sums of volumes and moments, in rationals.
#pragma once

#include <vector>

#include "arithmetic/packed.hpp"

namespace extremal {

class Rational {
 public:
  Rational() { mpq_init(value_); }
  Rational(const Integer& numerator, const Integer& denominator) : Rational() {
    mpq_set_num(value_, numerator.mpz());
    if (denominator == 1) return;
    mpq_set_den(value_, denominator.mpz());
    mpq_canonicalize(value_);
  }
  Rational(const Rational& other) : Rational() { mpq_set(value_, other.value_); }
  Rational& operator=(const Rational&) = delete;
  ~Rational() { mpq_clear(value_); }

  void operator+=(const Rational& other) { mpq_add(value_, value_, other.value_); }
  void operator*=(const Rational& other) { mpq_mul(value_, value_, other.value_); }
  // (denominator, numerator)
  std::vector<Integer> row() const {
    std::vector<Integer> result(2);
    mpq_get_den(result[0].mpz(), value_);
    mpq_get_num(result[1].mpz(), value_);
    return result;
  }

 private:
  mpq_t value_;
};

// A volume, followed by its moments.
class Measure {
 public:
  // A volume of 1 and no load.
  explicit Measure(int size) : values_(size) { values_[0] += Rational(1, 1); }

  void operator+=(const Measure& other) {
    for (size_t j = 0; j < values_.size(); ++j) values_[j] += other.values_[j];
  }
  void scale(const Integer& numerator, const Integer& denominator) {
    const Rational factor(numerator, denominator);
    for (Rational& value : values_) value *= factor;
  }
  // Adds the volume times a rational row to the moments.
  void add_load(PackedView loads, int row) {
    for (int j = 1; j < loads.columns; ++j) {
      Rational moment(loads.at(row, j), loads.at(row, 0));
      moment *= values_[0];
      values_[j] += moment;
    }
  }
  Packed rows() const {
    Packed result(0, 2);
    for (const Rational& value : values_) result.append_row(value.row());
    return result;
  }

 private:
  std::vector<Rational> values_;
};

// Adds in a balanced tree, since a running total's denominator may grow with every term.
class Sum {
 public:
  bool is_empty() const { return parts_.empty(); }
  void add(Measure term) {
    parts_.push_back(std::move(term));
    for (size_t carries = ++count_; carries % 2 == 0; carries /= 2) merge();
  }
  // Ends the sum, which must have a term.
  Measure total() {
    while (parts_.size() > 1) merge();
    return std::move(parts_[0]);
  }

 private:
  void merge() {
    parts_[parts_.size() - 2] += parts_.back();
    parts_.pop_back();
  }

  std::vector<Measure> parts_;
  size_t count_ = 0;
};

}  // namespace extremal
