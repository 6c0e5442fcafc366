#include "enumeration/set_search.hpp"

#include <atomic>
#include <cstring>
#include <stdexcept>

// Everything must be inlined into the entry points at the end, which name the instruction set.
#define INLINE [[gnu::always_inline]] inline

namespace extremal {
namespace {

constexpr Lanes kNoLanes{};
constexpr Lanes kAllLanes = [] {
  Lanes lanes;
  for (Word& word : lanes.words) word = ~Word{0};
  return lanes;
}();

template <int Bytes>
struct VectorOf {
  typedef Word Type __attribute__((vector_size(Bytes), may_alias));
};

// Lanes held in vector registers of the given size.
template <int Bytes>
struct Registers {
  using Vector = typename VectorOf<Bytes>::Type;
  static constexpr int kParts = sizeof(Lanes) / Bytes;

  INLINE static const Vector* parts_of(const Lanes& lanes) {
    return reinterpret_cast<const Vector*>(lanes.words);
  }
  INLINE void load(const Lanes& lanes) {
    for (int k = 0; k < kParts; ++k) parts[k] = parts_of(lanes)[k];
  }
  INLINE bool any() const {
    Vector merged = parts[0];
    for (int k = 1; k < kParts; ++k) merged |= parts[k];
    Word bits = 0;
    for (int k = 0; k < Bytes / 8; ++k) bits |= merged[k];
    return bits != 0;
  }

  Vector parts[kParts];
};

// Which of the lanes in `mask` match. Each lane counts its missing elements in a binary counter
// spread over `Digits` vectors, set so that it overflows at one too many.
template <int Bytes, int Digits>
INLINE bool match(const Lanes* members, const SetQuery& query, const Lanes& mask, Lanes& result) {
  using R = Registers<Bytes>;
  R alive;
  alive.load(mask);
  for (size_t i = 0; i < query.required.size(); ++i) {
    if (i % 8 == 0 && !alive.any()) return false;
    for (int k = 0; k < R::kParts; ++k)
      alive.parts[k] &= R::parts_of(members[query.required[i]])[k];
  }
  if constexpr (Digits > 0) {
    R counter[Digits];
    for (int digit = 0; digit < Digits; ++digit) {
      counter[digit].load(query.max_missing >> digit & 1 ? kNoLanes : kAllLanes);
    }
    for (size_t i = 0; i < query.wanted.size();) {
      if (!alive.any()) return false;
      for (const size_t end = std::min(i + 8, query.wanted.size()); i < end; ++i) {
        for (int k = 0; k < R::kParts; ++k) {
          typename R::Vector carry = ~R::parts_of(members[query.wanted[i]])[k];
          for (int digit = 0; digit < Digits; ++digit) {
            const typename R::Vector old = counter[digit].parts[k];
            counter[digit].parts[k] = old ^ carry;
            carry &= old;
          }
          alive.parts[k] &= ~carry;
        }
      }
    }
  }
  std::memcpy(result.words, alive.parts, sizeof result);
  return alive.any();
}

template <int Bytes, int Digits>
INLINE void descend(const SetTree& tree, const SetQuery& query, const Selection& candidates,
                    std::vector<uint32_t>& found, size_t enough) {
  const size_t blocks = candidates.blocks.size();
  for (size_t first = 0; first < blocks; first += Lanes::kCount) {
    Lanes open{}, hits;
    for (size_t k = 0; k < Lanes::kWords && first + 64 * k < blocks; ++k) {
      open.words[k] = ~Word{0} >> (64 - std::min<size_t>(64, blocks - first - 64 * k));
    }
    const Lanes* summary = tree.summaries + first / Lanes::kCount * tree.stride;
    if (blocks > 4 && !match<Bytes, Digits>(summary, query, open, open)) continue;
    for (int k = 0; k < Lanes::kWords; ++k) {
      for (Word rest = open.words[k]; rest; rest &= rest - 1) {
        const size_t block = first + 64 * k + std::countr_zero(rest);
        const Lanes* members = tree.blocks + block * tree.stride;
        if (!match<Bytes, Digits>(members, query, candidates.blocks[block], hits)) continue;
        for (int part = 0; part < Lanes::kWords; ++part) {
          for (Word lanes = hits.words[part]; lanes; lanes &= lanes - 1) {
            found.push_back(block * Lanes::kCount + 64 * part + std::countr_zero(lanes));
            if (found.size() >= enough) return;
          }
        }
      }
    }
  }
}

template <int Bytes, int Digits = 0, int... More>
INLINE void with_counter(const SetTree& tree, const SetQuery& query, const Selection& candidates,
                         std::vector<uint32_t>& found, size_t enough) {
  if constexpr (sizeof...(More) > 0) {
    // A counter of no digits cannot look at the wanted elements at all.
    if (query.max_missing >> Digits || (Digits == 0 && !query.wanted.empty())) {
      return with_counter<Bytes, More...>(tree, query, candidates, found, enough);
    }
  }
  descend<Bytes, Digits>(tree, query, candidates, found, enough);
}

#define DEFINE_KERNEL(name, bytes)                                                         \
  void name(const SetTree& tree, const SetQuery& query, const Selection& candidates,       \
            std::vector<uint32_t>& found, size_t enough) {                                 \
    with_counter<bytes, 0, 1, 2, 3, 5, 8, 12, 31>(tree, query, candidates, found, enough); \
  }

DEFINE_KERNEL(search_portable, 16)
#ifdef __x86_64__
[[gnu::target("avx2,bmi")]] DEFINE_KERNEL(search_avx2, 32);
[[gnu::target("avx512f,bmi")]] DEFINE_KERNEL(search_avx512, 64);
#endif

using Kernel = decltype(&search_portable);

std::vector<std::pair<std::string, Kernel>> supported_kernels() {
  std::vector<std::pair<std::string, Kernel>> kernels{{"portable", search_portable}};
#ifdef __x86_64__
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("bmi")) return kernels;
  if (__builtin_cpu_supports("avx2")) kernels.emplace_back("avx2", search_avx2);
  if (__builtin_cpu_supports("avx512f")) kernels.emplace_back("avx512", search_avx512);
#endif
  return kernels;
}

std::atomic<Kernel> chosen_kernel = supported_kernels().back().second;

}  // namespace

void search_tree(const SetTree& tree, const SetQuery& query, const Selection& candidates,
                 std::vector<uint32_t>& found, size_t enough) {
  chosen_kernel.load(std::memory_order_relaxed)(tree, query, candidates, found, enough);
}

std::vector<std::string> available_set_kernels() {
  std::vector<std::string> names;
  for (const auto& [name, kernel] : supported_kernels()) names.push_back(name);
  return names;
}

void use_set_kernel(const std::string& wanted) {
  for (const auto& [name, kernel] : supported_kernels()) {
    if (name == wanted) return chosen_kernel.store(kernel);
  }
  throw std::invalid_argument("this processor has no kernel named " + wanted);
}

}  // namespace extremal
