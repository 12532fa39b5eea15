// The results for ParaView.
#pragma once

#include "scatter/case.h"

namespace examples
{
  std::string surface_vtu(const Case &run,
                          const std::vector<nearbem::AcousticSolution::SurfaceSample> &samples);
  std::string facets_vtu(const Case &run,
                         const std::vector<nearbem::AcousticSolution::Facet> &facets);

  /// A file may be written in parts: the header, any number of pieces, and the footer.
  std::string vtu_header();
  std::string slice_piece(const Case &run,
                          const std::vector<nearbem::AcousticSolution::Sample> &samples);
  std::string vtu_footer();
} // namespace examples
