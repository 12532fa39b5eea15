// What nearbem-scatter tells its user.
#pragma once

#include "scatter/results.h"

namespace examples
{
  /// The mesh, its repairs and the conventions.
  void report_case(const Case &run, std::ostream &out);

  /// Warns of a coarse mesh, and throws BadInput for one that resolves nothing.
  void report_resolution(const Case &run,
                         double cells_per_wavelength,
                         std::ostream &out,
                         std::ostream &warnings);

  void report_thinness(const Case &run, double cells_per_thickness, std::ostream &warnings);

  void report_assembly(const nearbem::AcousticSolver::Assembly &assembly, std::ostream &out);

  /// For the built-in sphere this includes the error against the exact series, where there is one.
  void report_results(const Case &run,
                      const Tone &tone,
                      std::size_t load,
                      const Results &results,
                      std::ostream &out,
                      std::ostream &warnings);

  void report_verification(const nearbem::AcousticSolver::Verification &verification,
                           std::ostream &out);

  std::string describe_memory(double bytes);
} // namespace examples
