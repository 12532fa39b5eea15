// What an AcousticSolution says of how it was found.
#include "acoustics/solution.h"

namespace nearbem
{
  using namespace internal;

  unsigned int AcousticSolution::n_iterations() const
  {
    unsigned int most = 0;
    for (const RegionSolution &part : data->parts)
      most = std::max(most, part.iterations);
    return most;
  }

  std::size_t AcousticSolution::n_unknowns() const
  {
    std::size_t total = 0;
    for (const RegionSolution &part : data->parts)
      total += part.n_unknowns;
    return total;
  }

  double AcousticSolution::estimated_error() const
  {
    double largest = 0;
    for (const RegionSolution &part : data->parts)
      if (std::isnan(part.estimated_error) || part.estimated_error > largest)
        largest = part.estimated_error;
    return largest;
  }

  const std::vector<std::string> &AcousticSolution::warnings() const { return data->warnings; }
} // namespace nearbem
