#pragma once

#include <cstddef>

namespace nearbem::internal
{
  /// A view of indices.
  struct IndexList
  {
    const unsigned int *data = nullptr;
    std::size_t size = 0;
  };
} // namespace nearbem::internal
