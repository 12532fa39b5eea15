// Reports of long steps, with the time left.
#pragma once

#include <chrono>
#include <ostream>
#include <string>

namespace examples
{
  class Stopwatch
  {
  public:
    double seconds() const { return std::chrono::duration<double>(Clock::now() - start).count(); }

    /// Returns the seconds, and starts again.
    double lap()
    {
      const double passed = seconds();
      start = Clock::now();
      return passed;
    }

  private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start = Clock::now();
  };

  /// Such as "3 min 20 s".
  std::string describe_duration(double seconds);

  /// Says nothing about a step until it has lasted a while, and then ever less often.
  class ProgressReport
  {
  public:
    explicit ProgressReport(std::ostream &out)
      : out(out)
    {}

    void operator()(const std::string &step, double fraction);

  private:
    /// In seconds.
    static constexpr double patience = 3;

    std::ostream &out;
    std::string current;
    double first_fraction = 0;
    double last_fraction = 0;
    double next_report = 0;
    Stopwatch watch;
  };
} // namespace examples
