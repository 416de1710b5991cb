#pragma once

#ifdef __linux__
#include <sys/mman.h>
#endif

#include <cstddef>
#include <memory>
#include <new>
#include <vector>

namespace pcl_ia {

constexpr std::size_t kHugePage = std::size_t{2} << 20U;

/// Touching fresh memory page by page can cost more than the work done on it.
inline void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(kHugePage, kHugePage, memory, bytes) != nullptr)
    madvise(memory, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

/// For large arrays that are written before they are read: it leaves elements unset, and asks for
/// huge pages.
template <typename Value>
struct BufferAllocator {
  using value_type = Value;  // NOLINT(readability-identifier-naming)

  BufferAllocator() = default;
  template <typename Other>
  explicit BufferAllocator(const BufferAllocator<Other>& /*other*/) {}

  Value* allocate(std::size_t count) {
    const std::size_t step = alignment_for(count);
    const std::size_t bytes = (count * sizeof(Value) + step - 1) / step * step;
    void* const memory = ::operator new(bytes, std::align_val_t(step));
    prefer_huge_pages(memory, bytes);
    return static_cast<Value*>(memory);
  }
  void deallocate(Value* memory, std::size_t count) {
    ::operator delete(memory, std::align_val_t(alignment_for(count)));
  }
  template <typename Element>
  void construct(Element* element) {
    new (element) Element;
  }
  bool operator==(const BufferAllocator& /*other*/) const { return true; }
  bool operator!=(const BufferAllocator& /*other*/) const { return false; }

 private:
  static std::size_t alignment_for(std::size_t count) {
    return count * sizeof(Value) >= kHugePage / 4 ? kHugePage : 64;
  }
};

template <typename Value>
using Buffer = std::vector<Value, BufferAllocator<Value>>;

}  // namespace pcl_ia
