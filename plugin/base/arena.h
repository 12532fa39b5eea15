// Memory for matrix entries, which is only ever added to.
#pragma once

#include <cstdlib>
#include <memory>
#include <new>
#include <vector>

#include <sys/mman.h>

namespace nearbem::internal
{
  inline constexpr std::size_t huge_page = std::size_t{2} << 20U;

  /// For memory that has not been written yet, where the system has such pages. With small ones the
  /// faults take as long as computing a compressed matrix's entries.
  inline void prefer_huge_pages([[maybe_unused]] void *start, [[maybe_unused]] std::size_t bytes)
  {
#ifdef MADV_HUGEPAGE
    if (std::align(huge_page, huge_page, start, bytes) != nullptr)
      madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
  }

  /// Takes memory in large pieces.
  class Arena
  {
  public:
    /// `bytes` is a multiple of 64, and so is the address.
    void *allocate(const std::size_t bytes)
    {
      if (bytes > left)
      {
        // The pieces grow with the matrix, so that a small one stays small.
        const std::size_t page = total + bytes <= huge_page / 8 ? huge_page / 8 : huge_page;
        left = (std::max(bytes, std::min(total, 32 * huge_page)) + page - 1) / page * page;
        next = static_cast<char *>(std::aligned_alloc(page == huge_page ? page : 64, left));
        if (next == nullptr)
          throw std::bad_alloc();
        pieces.emplace_back(next, &std::free);
        prefer_huge_pages(next, left);
      }
      total += bytes;
      left -= bytes;
      next += bytes;
      return next - bytes;
    }

    std::size_t size() const { return total; }

  private:
    std::vector<std::unique_ptr<char, void (*)(void *)>> pieces;
    char *next = nullptr;
    std::size_t left = 0;
    std::size_t total = 0;
  };
} // namespace nearbem::internal
