#include "arithmetic/decimal.hpp"

#include <array>
#include <charconv>
#include <cstring>

namespace extremal {
namespace {

constexpr Word kChunk = 10'000'000'000'000'000'000u;  // the largest power of ten in a word

constexpr auto kFourDigits = [] {
  std::array<char, 40'004> table{};
  for (int value = 0; value < 10'000; ++value) {
    for (int k = 3, rest = value; k >= 0; --k, rest /= 10) table[4 * value + k] = '0' + rest % 10;
  }
  return table;
}();

char* write_word(char* out, Word value) {
  if (value >= 10'000) return std::to_chars(out, out + 20, value).ptr;
  const int skipped = (value < 10) + (value < 100) + (value < 1000);
  std::memcpy(out, &kFourDigits[4 * value + skipped], 4);
  return out + 4 - skipped;
}

// All 19 digits, leading zeros too.
char* write_chunk(char* out, Word value) {
  for (int position = 15; position > 0; position -= 4, value /= 10'000) {
    std::memcpy(out + position, &kFourDigits[4 * (value % 10'000)], 4);
  }
  std::memcpy(out, &kFourDigits[4 * value + 1], 3);
  return out + 19;
}

// Divides the two words, and leaves the remainder in the upper one. By Moeller and Granlund,
// "Improved division by invariant integers".
Word divide_by_chunk(Word& upper, Word lower) {
  constexpr Word kReciprocal = static_cast<Word>(~Wide{0} / kChunk);
  const Wide estimate = Wide{kReciprocal} * upper + (Wide{upper} << 64 | lower);
  Word quotient = static_cast<Word>(estimate >> 64) + 1;
  upper = lower - quotient * kChunk;
  const Word too_large = -Word{upper > static_cast<Word>(estimate)};
  quotient += too_large;
  upper += too_large & kChunk;
  if (upper < kChunk) return quotient;
  upper -= kChunk;
  return quotient + 1;
}

// Destroys the magnitude.
char* write_magnitude(char* out, Word* words, int size) {
  if (size <= 1) return write_word(out, size ? words[0] : 0);
  if (size > 24) {
    mpz_t value;
    return out + std::strlen(mpz_get_str(out, 10, mpz_roinit_n(value, words, size)));
  }
  Word rest = 0;
  for (int k = size; k-- > 0;) words[k] = divide_by_chunk(rest, words[k]);
  return write_chunk(write_magnitude(out, words, size - (words[size - 1] == 0)), rest);
}

class RowWriter {
 public:
  RowWriter(PackedView matrix, const RowStyle& style)
      : matrix_(matrix), style_(style), words_(matrix.width) {}

  size_t most_bytes() const {
    const size_t entry = 2 * (20 * matrix_.width + 4) + style_.separator.size();
    return style_.prefix.size() + matrix_.columns * entry + style_.suffix.size();
  }

  char* write(char* out, size_t i) {
    const int width = matrix_.width, first = style_.rational;
    const Word* row = matrix_.row(i);
    const bool whole = !style_.rational || bits_of(row, width) == 1;
    if (!whole && width > 1) prepare_fractions(i);
    out = write_text(out, style_.prefix);
    for (int j = first; j < matrix_.columns; ++j) {
      if (j > first) out = write_text(out, style_.separator);
      const Word* entry = matrix_.entry(i, j);
      *out = '-';
      out += is_negative(entry, width);
      if (width == 1) {
        const Word size = (*entry ^ sign_fill(*entry)) - sign_fill(*entry);
        out = whole ? write_word(out, size) : write_small_fraction(out, size, *row);
      } else if (whole || is_zero(entry, width)) {
        out = write_magnitude(out, words_.data(), magnitude(words_.data(), entry, width));
      } else {
        out = write_large_fraction(out, entry);
      }
    }
    return write_text(out, style_.suffix);
  }

 private:
  static char* write_text(char* out, const std::string& text) {
    if (text.size() == 1) return *out = text[0], out + 1;
    return std::copy(text.begin(), text.end(), out);
  }

  static char* write_small_fraction(char* out, Word numerator, Word denominator) {
    const Word common = gcd_of_words(numerator, denominator);
    out = write_word(out, numerator / common);
    if (common == denominator) return out;
    *out++ = '/';
    return write_word(out, denominator / common);
  }

  char* write_integer(char* out, const Integer& value) {
    const int size = static_cast<int>(mpz_size(value.mpz()));
    std::copy_n(mpz_limbs_read(value.mpz()), size, words_.data());
    return write_magnitude(out, words_.data(), size);
  }

  // Whatever a numerator shares with the denominator also divides their product. So one large gcd
  // for the row leaves only small ones for its entries.
  void prepare_fractions(size_t i) {
    load(denominator_, matrix_.row(i), matrix_.width);
    shared_ = 1;
    for (int j = 1; j < matrix_.columns; ++j) {
      load(value_, matrix_.entry(i, j), matrix_.width);
      if (value_.sign() == 0) continue;
      mpz_mul(common_.mpz(), shared_.mpz(), value_.mpz());
      mpz_tdiv_r(shared_.mpz(), common_.mpz(), denominator_.mpz());
    }
    mpz_gcd(shared_.mpz(), shared_.mpz(), denominator_.mpz());
    written_.clear();
  }

  char* write_large_fraction(char* out, const Word* entry) {
    load(value_, entry, matrix_.width);
    mpz_gcd(common_.mpz(), value_.mpz(), shared_.mpz());
    if (common_ != 1) value_.divide_exactly(common_);
    out = write_integer(out, value_);
    if (common_ == denominator_) return out;
    *out++ = '/';
    const Word key = mpz_size(common_.mpz()) == 1 ? mpz_get_ui(common_.mpz()) : 0;
    for (const Written& known : written_) {
      if (known.common == key) return std::copy(known.begin, known.end, out);
    }
    mpz_divexact(value_.mpz(), denominator_.mpz(), common_.mpz());
    char* end = write_integer(out, value_);
    if (key && written_.size() < 8) written_.push_back({key, out, end});
    return end;
  }

  // A reduced denominator that this row has written already.
  struct Written {
    Word common;
    const char *begin, *end;
  };

  PackedView matrix_;
  const RowStyle& style_;
  std::vector<Word> words_;
  Integer denominator_, shared_, common_, value_;
  std::vector<Written> written_;
};

}  // namespace

Buffer<char> format_rows(PackedView matrix, const RowStyle& style) {
  RowWriter writer(matrix, style);
  Buffer<char> text;
  size_t used = 0;
  for (size_t i = 0; i < matrix.rows; ++i) {
    text.resize(used + writer.most_bytes());
    used = writer.write(text.data() + used, i) - text.data();
  }
  text.resize(used);
  return text;
}

}  // namespace extremal
