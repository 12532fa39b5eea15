// Gnuplot scripts for the results.
#pragma once

#include "scatter/fields.h"
#include "scatter/results.h"

namespace examples
{
  /// directivity.gp and slice.gp, for the files of one solve.
  void write_solution_plots(const Case &run,
                            const Tone &tone,
                            const Results &results,
                            const Fields &fields,
                            const std::filesystem::path &folder);

  /// response.gp and directivity_map.gp, for the tables of a sweep.
  void write_sweep_plots(const Case &run, const std::filesystem::path &folder, bool has_values);

  bool has_gnuplot();

  /// Runs the scripts that the functions above wrote to a folder. Throws if one fails.
  void draw_plots(const Case &run, const std::filesystem::path &folder, bool of_sweep);
} // namespace examples
