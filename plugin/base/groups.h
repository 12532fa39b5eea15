// How points and values lie in memory for vectorised code.
#pragma once

#include "base/vec.h"

#include <cstddef>

namespace nearbem::internal
{
  /// Kernels work on groups of this many points, whatever the processor's vector width.
  inline constexpr std::size_t group_size = 8;

  constexpr std::size_t n_groups_for(const std::size_t n)
  {
    return (n + group_size - 1) / group_size;
  }

  struct alignas(64) PointGroup
  {
    double x[group_size];
    double y[group_size];
    double z[group_size];

    void set(const std::size_t lane, const Vec3 &p)
    {
      x[lane] = p.x;
      y[lane] = p.y;
      z[lane] = p.z;
    }

    Vec3 get(const std::size_t lane) const { return {x[lane], y[lane], z[lane]}; }
  };

  /// One complex number for each point of a group.
  struct alignas(64) ValueGroup
  {
    double re[group_size];
    double im[group_size];

    void set(const std::size_t lane, const Complex &value)
    {
      re[lane] = value.real();
      im[lane] = value.imag();
    }

    Complex get(const std::size_t lane) const { return {re[lane], im[lane]}; }
  };
} // namespace nearbem::internal
