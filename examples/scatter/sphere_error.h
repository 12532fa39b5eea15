// The true error on the built-in sphere.
#pragma once

#include "scatter/results.h"

namespace examples
{
  struct SphereError
  {
    double error;
    /// What it is the error of.
    std::string of;
  };

  /// Collective. Against the exact series, if there is one for the case.
  std::optional<SphereError> sphere_error(const Case &run,
                                          const Tone &tone,
                                          const nearbem::Sources &sources,
                                          const nearbem::AcousticSolution &solution,
                                          const Results &results);
} // namespace examples
