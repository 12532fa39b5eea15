// Union-find.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace nearbem::internal
{
  /// Sets of indices. The smallest of each stands for it.
  class DisjointSets
  {
  public:
    explicit DisjointSets(const std::size_t n)
      : parent(n)
    {
      std::iota(parent.begin(), parent.end(), 0U);
    }

    unsigned int find(unsigned int i)
    {
      while (parent[i] != i)
        i = parent[i] = parent[parent[i]];
      return i;
    }

    void join(unsigned int a, unsigned int b)
    {
      a = find(a);
      b = find(b);
      parent[std::max(a, b)] = std::min(a, b);
      n_joined += a == b ? 0 : 1;
    }

    /// How many fewer sets there are than indices.
    std::size_t n_joined = 0;

  private:
    std::vector<unsigned int> parent;
  };
} // namespace nearbem::internal
