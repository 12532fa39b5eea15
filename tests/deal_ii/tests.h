// Each test prints its results beside their exact values, and fails by itself if they differ, so an
// output file cannot record a wrong result.
#pragma once

#include <deal.II/base/exceptions.h>

#include <cmath>
#include <cstdio>
#include <string>

inline void
report(const std::string &name, const double value, const double exact, const double tolerance)
{
  AssertThrow(std::abs(value - exact) <= tolerance,
              dealii::ExcMessage(name + " is " + std::to_string(value)));
  // Adding 0 turns a negative zero into a positive one.
  const auto shown = [tolerance](const double x) {
    return std::round(x / (10 * tolerance)) * (10 * tolerance) + 0.;
  };
  std::printf("%s: %.8f, exact %.8f\n", name.c_str(), shown(value), shown(exact));
}

inline int run(void (*const test)())
{
  try
  {
    test();
    return 0;
  }
  catch (const std::exception &error)
  {
    std::puts(error.what());
    return 1;
  }
}
