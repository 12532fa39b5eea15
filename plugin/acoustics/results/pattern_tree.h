// The far field of some pieces of a surface, through a cluster tree.
#pragma once

#include "acoustics/solution.h"

namespace nearbem::internal
{
  /// Collective. The far field of the pieces without their images, about `centre`. Small clusters
  /// are sampled, and their patterns merged into those of larger ones, once for each field.
  std::vector<Complex> pattern_of(const RegionSolution &solution,
                                  const std::vector<std::size_t> &pieces,
                                  const Vec3 &centre,
                                  const std::vector<Vec3> &directions);
} // namespace nearbem::internal
