// Inputs for the tests of the tolerance: the reference table, and seeded random cases.
#pragma once

#include "reference.h"

#include <random>
#include <string>

namespace testing
{
  struct SolvedCase
  {
    std::string name;
    Case input;
    std::vector<Potentials> exact;
  };

  /// tests/data/triangle_integrals.csv: linear shape functions, computed in quadruple precision.
  const std::vector<SolvedCase> &table_cases();

  class Random
  {
  public:
    explicit Random(const unsigned int seed)
      : engine(seed)
    {}

    /// Unlike the standard distributions, the same with every library.
    double uniform(const double from, const double to)
    {
      return from + (to - from) * 0x1p-53 * static_cast<double>(engine() >> 11);
    }
    double log_uniform(const double from, const double to)
    {
      return std::exp(uniform(std::log(from), std::log(to)));
    }
    bool chance(const double probability) { return uniform(0, 1) < probability; }
    double sign() { return chance(0.5) ? 1 : -1; }
    Xyz direction();

  private:
    std::mt19937_64 engine;
  };

  /// Every position of the point, combined at random with slivers, scales, losses and wavenumbers
  /// from zero to tens of radians a cell.
  Case random_case(Random &random, bool parallelogram = false);

  /// `count` times the environment variable NEARBEM_TEST_EFFORT, which is 1 if unset.
  unsigned int with_effort(unsigned int count);

  std::string describe(const Case &input);
} // namespace testing
