#include "common/progress.h"

#include <cmath>

namespace examples
{
  std::string describe_duration(const double seconds)
  {
    const long whole = std::lround(std::ceil(seconds));
    if (whole < 60)
      return std::to_string(whole) + " s";
    if (whole < 3600)
      return std::to_string(whole / 60) + " min " + std::to_string(whole % 60) + " s";
    return std::to_string(whole / 3600) + " h " + std::to_string(whole % 3600 / 60) + " min";
  }

  void ProgressReport::operator()(const std::string &step, const double fraction)
  {
    if (step != current || fraction < last_fraction)
    {
      current = step;
      first_fraction = fraction;
      next_report = patience;
      watch.lap();
    }
    last_fraction = fraction;
    const double passed = watch.seconds();
    if (passed < next_report || fraction <= first_fraction || fraction >= 1)
      return;
    out << "  " << step << ": " << std::lround(std::floor(100 * fraction)) << " %, about "
        << describe_duration(passed * (1 - fraction) / (fraction - first_fraction)) << " left"
        << std::endl;
    next_report = 1.2 * passed + patience;
  }
} // namespace examples
