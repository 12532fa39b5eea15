#include "acoustics/geometry/conditions.h"

#include <nearbem/exceptions.h>

#include "base/text.h"

namespace nearbem::internal
{
  namespace
  {
    void
    check_value(const BoundaryCondition::Kind kind, const Complex &value, const std::string &where)
    {
      AssertThrow(
          std::abs(value) < 1e100,
          ExcNonFiniteInput(text("A boundary condition has the value ", value, where, '.')));
      AssertThrow(kind != BoundaryCondition::impedance || std::abs(value) > 1e-100,
                  ExcBadInput(text("An impedance of zero", where,
                                   " is a soft wall. Ask for that instead.")));
      AssertThrow((kind != BoundaryCondition::impedance && kind != BoundaryCondition::admittance) ||
                      value.real() >= 0,
                  ExcBadInput(text(
                      "An impedance or admittance has the real part ", value.real(), where,
                      ". A wall that absorbs has a positive one, and this one would amplify.")));
    }
  } // namespace

  void check_condition(const BoundaryCondition &condition)
  {
    if (condition.spectrum.empty())
      check_value(condition.kind, condition.value, "");
    for (const auto &[frequency, factor] : condition.spectrum)
    {
      AssertThrow(frequency >= 0 && frequency < 1e100,
                  ExcBadInput(text("A spectrum has the frequency ", frequency, " Hz.")));
      check_value(condition.kind, condition.value * factor, text(" at ", frequency, " Hz"));
    }
    const double speed = condition.translation.norm();
    AssertThrow(speed < 1e100, ExcNonFiniteInput(text("A translation has the speed ", speed, '.')));
    AssertThrow(condition.kind == BoundaryCondition::velocity ||
                    (speed == 0 && condition.samples.empty()),
                ExcBadInput("Only a velocity has a translation or samples."));
    for (const VelocitySample &sample : condition.samples)
      AssertThrow(sample.point.norm() + std::abs(sample.normal) + sample.vector.norm() < 1e100,
                  ExcNonFiniteInput(
                      text("The velocity at ", coordinates(sample.point), " is not finite.")));
  }

  Complex spectral_factor(const BoundaryCondition &condition, const double frequency)
  {
    const std::map<double, Complex> &spectrum = condition.spectrum;
    if (spectrum.empty())
      return 1;
    const double lowest = spectrum.begin()->first;
    const double highest = spectrum.rbegin()->first;
    AssertThrow(frequency >= lowest * (1 - 1e-12) && frequency <= highest * (1 + 1e-12),
                ExcBadInput(text("A boundary condition's spectrum goes from ", lowest, " to ",
                                 highest, " Hz, and does not cover ", frequency, " Hz.")));
    const auto above = spectrum.lower_bound(std::min(frequency, highest));
    if (above == spectrum.begin())
      return above->second;
    const auto below = std::prev(above);
    const double part =
        (std::min(frequency, highest) - below->first) / (above->first - below->first);
    const Complex factor = (1 - part) * below->second + part * above->second;
    AssertThrow(condition.kind != BoundaryCondition::impedance || factor != 0.,
                ExcBadInput(text("An impedance is zero at ", frequency, " Hz.")));
    return factor;
  }
} // namespace nearbem::internal
