// The results for ParaView.
#pragma once

#include "scatter/case.h"

namespace examples
{
  std::string surface_vtu(const Case &run,
                          const std::vector<nearbem::AcousticSolution::SurfaceSample> &samples);
  std::string facets_vtu(const Case &run,
                         const std::vector<nearbem::AcousticSolution::Facet> &facets);
  std::string slice_vtu(const Case &run,
                        const std::vector<nearbem::AcousticSolution::Sample> &samples);
} // namespace examples
