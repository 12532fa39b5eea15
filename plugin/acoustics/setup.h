// How a solver was asked to work.
#pragma once

#include <nearbem/acoustic_solver.h>

#include "algebra/block_layout.h"

namespace nearbem::internal
{
  /// Points are worked through in batches of this size, whose scratch space is about 1 kB each.
  inline constexpr std::size_t points_per_batch = 32768;

  struct Setup
  {
    explicit Setup(const AcousticSolver::AdditionalData &settings)
      : settings(settings)
      , processes(settings.communicator)
    {}

    Progress progress(const std::string &step) const
    {
      if (!settings.progress)
        return {};
      return [this, step](const double fraction) { settings.progress(step, fraction); };
    }

    /// Whether a matrix of `n` unknowns is stored compressed. Up to a size at which either is
    /// quick, it is dense if that fits.
    bool compresses_matrix(const std::size_t n, const bool dense_fits) const
    {
      constexpr std::size_t largest_quick_dense = 3000;
      return settings.storage == AcousticSolver::Storage::automatic
                 ? n > largest_quick_dense || !dense_fits
                 : settings.storage == AcousticSolver::Storage::compressed;
    }

    /// Whether a product that is needed once is quicker through compression.
    bool compresses_product(const std::size_t n_rows, const std::size_t n_columns) const
    {
      return settings.storage != AcousticSolver::Storage::dense && n_rows > 200 &&
             static_cast<double>(n_rows) * static_cast<double>(n_columns) > 2e7;
    }

    AcousticSolver::AdditionalData settings;
    Processes processes;
  };

  /// The progress of one of several equal parts of a step.
  inline Progress part_of(const Progress &whole, const std::size_t part, const std::size_t n_parts)
  {
    if (!whole)
      return {};
    return [=](const double fraction) {
      whole((static_cast<double>(part) + fraction) / static_cast<double>(n_parts));
    };
  }

  /// A block routine in the form that the algebra takes.
  template <typename Routine>
  Entries entries_of(const Routine &routine)
  {
    return {[own = Routine(routine)](const Indices &rows, const Indices &columns,
                                     Complex *block) mutable {
              own.fill({rows.data(), rows.size()}, {columns.data(), columns.size()}, block);
            },
            [own = Routine(routine)](const unsigned int side, const Indices &list,
                                     const std::vector<Vec3> &points, Complex *block) mutable {
              return own.probe(side, {list.data(), list.size()}, points, block);
            }};
  }
} // namespace nearbem::internal
