// An integer of any size, for everything outside the inner loops.
#pragma once

#include <gmp.h>

#include <compare>
#include <cstdint>

namespace extremal {

using Word = mp_limb_t;
static_assert(sizeof(Word) == 8 && sizeof(long) == 8, "a 64-bit platform is needed");

class Integer {
 public:
  Integer() { mpz_init(value_); }
  Integer(long value) { mpz_init_set_si(value_, value); }
  Integer(const Integer& other) { mpz_init_set(value_, other.value_); }
  Integer(Integer&& other) noexcept : Integer() { mpz_swap(value_, other.value_); }
  ~Integer() { mpz_clear(value_); }

  Integer& operator=(const Integer& other) { return mpz_set(value_, other.value_), *this; }
  Integer& operator=(Integer&& other) noexcept { return mpz_swap(value_, other.value_), *this; }
  Integer& operator=(long value) { return mpz_set_si(value_, value), *this; }

  mpz_ptr mpz() { return value_; }
  mpz_srcptr mpz() const { return value_; }

  int sign() const { return mpz_sgn(value_); }
  int bits() const { return sign() ? static_cast<int>(mpz_sizeinbase(value_, 2)) : 0; }

  Integer& operator+=(const Integer& b) { return mpz_add(value_, value_, b.value_), *this; }
  Integer& operator-=(const Integer& b) { return mpz_sub(value_, value_, b.value_), *this; }
  Integer& operator*=(const Integer& b) { return mpz_mul(value_, value_, b.value_), *this; }
  void add_product(const Integer& a, const Integer& b) { mpz_addmul(value_, a.value_, b.value_); }
  void subtract_product(const Integer& a, const Integer& b) {
    mpz_submul(value_, a.value_, b.value_);
  }
  void divide_exactly(const Integer& b) { mpz_divexact(value_, value_, b.value_); }
  void negate() { mpz_neg(value_, value_); }

  friend Integer operator+(Integer a, const Integer& b) { return a += b, a; }
  friend Integer operator-(Integer a, const Integer& b) { return a -= b, a; }
  friend Integer operator*(Integer a, const Integer& b) { return a *= b, a; }
  friend Integer operator-(Integer a) { return a.negate(), a; }
  friend Integer gcd(Integer a, const Integer& b) {
    return mpz_gcd(a.value_, a.value_, b.value_), a;
  }

  friend bool operator==(const Integer& a, const Integer& b) { return (a <=> b) == 0; }
  friend bool operator==(const Integer& a, long b) { return mpz_cmp_si(a.value_, b) == 0; }
  friend std::strong_ordering operator<=>(const Integer& a, const Integer& b) {
    return mpz_cmp(a.value_, b.value_) <=> 0;
  }

 private:
  mpz_t value_;
};

}  // namespace extremal
