#include "arithmetic/floats.hpp"

#include <charconv>
#include <cmath>
#include <limits>

#include "arithmetic/rational_rows.hpp"
#include "arithmetic/rows.hpp"

namespace extremal {
namespace {

// numerator / denominator * 2^twos * 5^fives, in lowest terms
struct Factored {
  int64_t numerator = 0;
  int64_t denominator = 1;
  int twos = 0, fives = 0;
};

int digit_count(int64_t value) {
  int digits = 1;
  while ((value /= 10) != 0) ++digits;
  return digits;
}

template <class Float>
Factored shortest_decimal(Float size, int& digits) {
  char text[40];
  const char* end =
      std::to_chars(text, text + sizeof text, size, std::chars_format::scientific).ptr;
  Factored result;
  const char* next = text;
  for (digits = 0; *next != 'e'; ++next) {
    if (*next == '.') continue;
    result.numerator = 10 * result.numerator + (*next - '0');
    ++digits;
  }
  int exponent = 0;
  std::from_chars(next + 1 + (next[1] == '+'), end, exponent);
  result.twos = result.fives = exponent - digits + 1;
  for (; result.numerator % 2 == 0; result.numerator /= 2) ++result.twos;
  for (; result.numerator % 5 == 0; result.numerator /= 5) ++result.fives;
  return result;
}

// Such a fraction is far closer than 1 / (2 q^2), so it is a convergent of the continued fraction.
template <class Float>
bool find_short_fraction(Float size, int max_denominator, int digits, Factored& result) {
  if (size >= 1e15 || digits < 3) return false;
  const double whole = std::floor(static_cast<double>(size));
  double p = whole, q = 1, previous_p = 1, previous_q = 0;
  // Euclid's algorithm on (1, fractional part), whose remainders `fma` finds without error.
  for (double larger = 1, smaller = size - whole; smaller > 0;) {
    if (smaller * (max_denominator + 1) < larger) return false;
    double term = static_cast<double>(static_cast<int64_t>(larger / smaller));
    double remainder = std::fma(-term, smaller, larger);
    if (remainder < 0) term -= 1, remainder += smaller;
    previous_p = std::exchange(p, term * p + previous_p);
    previous_q = std::exchange(q, term * q + previous_q);
    if (q > max_denominator || p >= 1e15) return false;
    if (static_cast<Float>(p / q) == size) {
      const Factored fraction{static_cast<int64_t>(p), static_cast<int64_t>(q)};
      if (digit_count(fraction.numerator) + digit_count(fraction.denominator) >= digits) break;
      result = fraction;
      return true;
    }
    larger = std::exchange(smaller, remainder);
  }
  return false;
}

template <class Float>
Factored meant(Float value) {
  constexpr bool single = std::is_same_v<Float, float>;
  constexpr int kExactBits = single ? 12 : 26, kMaxDenominator = single ? 100 : 10'000;
  if (value == 0) return {};
  const Float size = std::abs(value);
  int exponent;
  const auto mantissa = static_cast<uint64_t>(std::frexp(double{size}, &exponent) * 0x1p53);
  const int zeros = std::countr_zero(mantissa);
  Factored result{static_cast<int64_t>(mantissa >> zeros), 1, exponent - 53 + zeros};
  if (53 - zeros > kExactBits) {
    int digits;
    result = shortest_decimal(size, digits);
    find_short_fraction(size, kMaxDenominator, digits, result);
  }
  if (value < 0) result.numerator = -result.numerator;
  return result;
}

// out = value * 2^twos * 5^fives
void scale_up(Integer& out, int64_t value, int twos, int fives) {
  out = value;
  while (fives > 0) {
    Word power = 1;
    for (int k = 0; k < 27 && fives > 0; ++k, --fives) power *= 5;
    mpz_mul_ui(out.mpz(), out.mpz(), power);
  }
  if (twos > 0) mpz_mul_2exp(out.mpz(), out.mpz(), twos);
}

double round_exactly(Integer numerator, Integer denominator) {
  const int sign = numerator.sign();
  mpz_abs(numerator.mpz(), numerator.mpz());
  // Find 55 or 56 bits of the quotient, and no finer than two below the least subnormal.
  const int exponent = std::max(numerator.bits() - denominator.bits() - 55, -1076);
  Integer& scaled = exponent < 0 ? numerator : denominator;
  mpz_mul_2exp(scaled.mpz(), scaled.mpz(), std::abs(exponent));
  Integer quotient, remainder;
  mpz_tdiv_qr(quotient.mpz(), remainder.mpz(), numerator.mpz(), denominator.mpz());
  const Word bits = mpz_get_ui(quotient.mpz()) | remainder.sign();
  const int dropped = std::max(static_cast<int>(std::bit_width(bits)) - 53, 2);
  const Word half = Word{1} << (dropped - 1), kept = bits >> dropped, rest = bits % (2 * half);
  const Word rounded = kept + (rest > half || (rest == half && kept % 2));
  return sign * std::ldexp(static_cast<double>(rounded), exponent + dropped);
}

// |x| is about word * 2^exponent, to within two units of a word whose top bit is set.
struct Leading {
  Leading(const Word* x, int width) {
    if (width == 1) {
      magnitude(&word, x, 1);
      exponent = -std::countl_zero(word);
      word <<= -exponent;
      return;
    }
    const Word fill = sign_fill(x[width - 1]);
    int k = width - 1;
    while (k > 1 && x[k] == fill) --k;
    Wide top = static_cast<Wide>(x[k] ^ fill) << 64 | (x[k - 1] ^ fill);
    if (x[k] == fill) top += fill & 1;  // only a short value needs the 1 that completes a negation
    const Word high = static_cast<Word>(top >> 64);
    const int zeros = high ? std::countl_zero(high) : 64 + std::countl_zero(static_cast<Word>(top));
    word = static_cast<Word>(top << zeros >> 64);
    exponent = 64 * k - zeros;
  }
  Word word;
  int exponent;
};

}  // namespace

template <class Float>
void meant_fraction(Float value, Integer& numerator, Integer& denominator) {
  const Factored number = meant(value);
  scale_up(numerator, number.numerator, number.twos, number.fives);
  scale_up(denominator, number.denominator, -number.twos, -number.fives);
}

template <class Float>
Packed meant_rows(const Float* values, size_t rows, int columns) {
  Packed result(0, columns + 1);
  std::vector<Factored> numbers(columns);
  std::vector<Integer> row(columns + 1), denominators(columns);
  for (size_t i = 0; i < rows; ++i, values += columns) {
    int twos = 0, fives = 0;
    bool decimal = true;
    for (int j = 0; j < columns; ++j) {
      numbers[j] = meant(values[j]);
      twos = std::max(twos, -numbers[j].twos);
      fives = std::max(fives, -numbers[j].fives);
      decimal &= numbers[j].denominator == 1;
    }
    if (decimal) {
      scale_up(row[0], 1, twos, fives);
      for (int j = 0; j < columns; ++j) {
        scale_up(row[j + 1], numbers[j].numerator, twos + numbers[j].twos,
                 fives + numbers[j].fives);
      }
    } else {
      for (int j = 0; j < columns; ++j) meant_fraction(values[j], row[j + 1], denominators[j]);
      clear_denominators(row, denominators);
    }
    result.append_row(row);
  }
  return result;
}

template void meant_fraction(float, Integer&, Integer&);
template void meant_fraction(double, Integer&, Integer&);
template Packed meant_rows(const float*, size_t, int);
template Packed meant_rows(const double*, size_t, int);

void round_rows(PackedView rational, double* out) {
  const int width = rational.width;
  for (size_t i = 0; i < rational.rows; ++i) {
    const Word* row = rational.row(i);
    if (width == 1 && row_bits(row, rational.columns, 1) <= 53) {
      for (int j = 1; j < rational.columns; ++j) {
        *out++ = static_cast<double>(static_cast<int64_t>(row[j])) / static_cast<int64_t>(row[0]);
      }
      continue;
    }
    const Leading denominator(row, width);
    for (int j = 1; j < rational.columns; ++j, ++out) {
      const int sign = rational.sign(i, j);
      *out = 0;
      if (sign == 0) continue;
      const Leading numerator(rational.entry(i, j), width);
      // A quotient of 62 or 63 bits that is off by at most two: enough unless it is near a tie.
      const auto quotient = static_cast<int64_t>((Wide{numerator.word} << 62) / denominator.word);
      const int exponent = numerator.exponent - denominator.exponent - 62;
      const double low = static_cast<double>(quotient - 3),
                   high = static_cast<double>(quotient + 3);
      *out = low == high && std::abs(exponent) < 900
                 ? sign * low * power_of_two(exponent)
                 : round_exactly(rational.at(i, j), rational.at(i, 0));
    }
  }
}

void unit_rows(PackedView matrix, double* out) {
  const int count = matrix.columns;
  for (size_t i = 0; i < matrix.rows; ++i, out += count) {
    const Word* row = matrix.row(i);
    approximate_row(out, row, count, matrix.width, row_bits(row, count, matrix.width));
    double square = 0;
    for (int j = 0; j < count; ++j) square += out[j] * out[j];
    for (int j = 0; j < count && square > 0; ++j) out[j] /= std::sqrt(square);
  }
}

}  // namespace extremal
