// An array of plain values that grows by `realloc`. Unlike std::vector it does not clear new
// elements, and a large one grows without being copied or held twice.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <new>
#include <utility>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace extremal {

inline void prefetch(const void* start, size_t bytes) {
  const char* first = static_cast<const char*>(start);
  for (size_t offset = 0; offset < std::min<size_t>(bytes, 1024); offset += 64)
    __builtin_prefetch(first + offset);
  __builtin_prefetch(first + bytes - 1);
}

template <class T>
class Buffer {
 public:
  Buffer() = default;
  Buffer(const Buffer& other) { *this = other; }
  Buffer(Buffer&& other) noexcept { *this = std::move(other); }
  ~Buffer() { std::free(data_); }

  Buffer& operator=(const Buffer& other) {
    if (this == &other) return *this;
    resize(other.size_);
    std::copy_n(other.data_, size_, data_);
    return *this;
  }
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
    return *this;
  }

  T* data() { return data_; }
  const T* data() const { return data_; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  size_t size() const { return size_; }
  T& operator[](size_t i) { return data_[i]; }
  const T& operator[](size_t i) const { return data_[i]; }

  void resize(size_t size) {
    if (size > capacity_ || !data_) reallocate(std::max(size, capacity_ + capacity_ / 2));
    size_ = size;
  }
  void push_back(const T& value) {
    resize(size_ + 1);
    data_[size_ - 1] = value;
  }
  void shrink_to_fit() { reallocate(size_); }

 private:
  void reallocate(size_t capacity) {
    constexpr size_t kHugePage = 2 << 20;
    size_t bytes = std::max<size_t>(capacity, 1) * sizeof(T);
    // With malloc's header this is a whole number of huge pages, which Linux then aligns.
    if (bytes >= kHugePage) bytes = (bytes + 64 + kHugePage - 1) / kHugePage * kHugePage - 64;
    void* moved = std::realloc(data_, bytes);
    if (!moved) throw std::bad_alloc();
    data_ = static_cast<T*>(moved);
    capacity_ = bytes / sizeof(T);
#ifdef MADV_HUGEPAGE
    // Faulting in small pages costs as much as filling them.
    if (const size_t offset = reinterpret_cast<size_t>(moved) % 4096; bytes >= kHugePage) {
      madvise(static_cast<char*>(moved) - offset, bytes + offset, MADV_HUGEPAGE);
    }
#endif
  }

  T* data_ = nullptr;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

}  // namespace extremal
