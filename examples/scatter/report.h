// What nearbem-scatter tells its user.
#pragma once

#include "scatter/fields.h"
#include "scatter/results.h"

namespace examples
{
  /// The mesh, its repairs and the conventions.
  void report_case(const Case &run, std::ostream &out);

  /// At the highest frequency. Warns of what the formulation cannot control, and throws BadInput
  /// for a mesh that it cannot resolve or that seems to be in the wrong unit.
  void report_resolution(const Case &run,
                         const nearbem::AcousticSolver &solver,
                         const Complex &wavenumber,
                         std::ostream &out,
                         std::ostream &warnings);

  void report_assembly(const Case &run,
                       const nearbem::AcousticSolver::Assembly &assembly,
                       std::ostream &out);

  /// Collective. For the built-in sphere this includes the error against the exact series, where
  /// there is one.
  void report_results(const Case &run,
                      const Tone &tone,
                      std::size_t load,
                      const nearbem::AcousticSolution &solution,
                      const Results &results,
                      const Fields &fields,
                      std::ostream &out,
                      std::ostream &warnings);

  void report_verification(const nearbem::AcousticSolver::Verification &verification,
                           bool is_adaptive,
                           std::ostream &out);

  std::string describe_memory(double bytes);
} // namespace examples
