// What is derived from one solution, and its files.
#pragma once

#include "scatter/case.h"

#include <filesystem>

namespace examples
{
  struct Results
  {
    /// Collective.
    Results(const Case &run,
            const nearbem::Sources &sources,
            const nearbem::AcousticSolution &solution,
            bool is_adaptive);

    /// The files of the surface and of the far field.
    void write(const Case &run, const std::filesystem::path &folder) const;

    struct Direction
    {
      /// The axis about which it turns.
      unsigned int axis;
      double degrees;
      dealii::Tensor<1, 3> vector;
      Complex value;
    };

    /// Whether the solution is of high order. Its picture is then made of facets, not of the cells.
    bool is_adaptive;
    std::vector<nearbem::AcousticSolution::Facet> facets;
    std::vector<nearbem::AcousticSolution::SurfaceSample> surface;
    std::vector<Direction> far_field;
    unsigned int iterations;
    std::size_t n_unknowns;
    double estimated_error;
    double radiated_power;
    double surface_power;
    /// NaN unless the only source is one plane wave.
    double cross_section = NAN;
  };

  /// The first line of summary.csv, and its line for one solve.
  std::string summary_header();
  std::string summary_line(const Case &run,
                           const Tone &tone,
                           std::size_t load,
                           const Results &results,
                           double verified_error);

  /// For a sweep: summary.csv and response.csv, from the files in the folders of its tones. Those
  /// of format 1 do not say how many unknowns they had. Returns whether there is a value to plot.
  bool write_sweep_tables(const Case &run,
                          const std::filesystem::path &from,
                          const std::filesystem::path &to,
                          std::size_t n_unknowns);

  /// The largest in a folder's summary.csv. Infinite if a solve has none.
  double largest_estimate(const std::filesystem::path &folder);

  /// The names of the subfolders. They are empty where there is only one tone or one load.
  std::string tone_folder(const Case &run, std::size_t tone);
  std::string load_folder(const Case &run, std::size_t load);

  /// response.csv has the first so many points.
  inline constexpr std::size_t max_response_points = 1000;

  /// Its picture has the first so many points, or sources.
  inline constexpr std::size_t n_plotted = 8;
} // namespace examples
