// Timing nearbem-scatter as a whole process.
#pragma once

#include "harness.h"
#include "support/program.h"

#include <cmath>

namespace benchmarks
{
  struct Measured
  {
    double seconds = HUGE_VAL;
    /// Of the steps that the program times itself, which leave out its start-up.
    double own_seconds = 0;
    double mebibytes = 0;
    /// The largest of the run, as are the rest.
    double error = NAN;
    double iterations = NAN;
    double estimate = NAN;
    double unknowns = NAN;
  };

  /// How a run is started.
  struct Launch
  {
    unsigned int ranks = 1;
    bool without_avx512 = false;
  };

  /// The quickest of some trials, whose results are left in the folder's `output`. The memory is
  /// that of the largest process.
  Measured scatter(const testing::Folder &folder,
                   const std::string &flags,
                   unsigned int trials,
                   const Launch &launch = {});

  /// Sets the counters, and returns the seconds.
  double show(benchmark::State &state, const Measured &run);

  /// The same for a run on two threads or two ranks, beside one on one.
  double show_on_two(benchmark::State &state,
                     const std::string &flags,
                     bool by_ranks,
                     unsigned int trials);
} // namespace benchmarks
