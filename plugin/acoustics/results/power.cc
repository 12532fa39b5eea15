#include "acoustics/results/power.h"

#include "base/text.h"

#include <iomanip>

namespace nearbem::internal
{
  bool power_follows_from_balance(const RegionSolution &solution)
  {
    return solution.wavenumber.imag() == 0 && solution.sources.plane_waves.empty() &&
           solution.sources.monopoles.empty();
  }

  SurfacePower::SurfacePower(const RegionSolution &solution)
  {
    const Boundary &boundary = *solution.boundary;
    const Complex per_velocity = boundary.gradient_per_velocity(solution.wavenumber);
    solution.field->for_each_node(SurfaceField::Rule::for_squares, [&](const FieldNode &node) {
      const BoundaryCondition &condition = boundary.cell_of_face(node.face).condition;
      if (condition.kind == BoundaryCondition::pressure ||
          condition.kind == BoundaryCondition::velocity)
        driven += node.weight / 2 * std::conj(node.pressure) * node.flux / per_velocity;
      else if (condition.kind == BoundaryCondition::impedance)
        absorbed += node.weight / 2 * std::norm(node.flux / per_velocity) * condition.value.real();
      else if (condition.kind == BoundaryCondition::admittance)
        absorbed += node.weight / 2 * std::norm(node.pressure) * condition.value.real();
    });
  }

  void find_direct_power(Solution &solution)
  {
    for (const RegionSolution &part : solution.parts)
    {
      if (!part.field)
        continue;
      const bool by_balance = power_follows_from_balance(part);
      const double power = by_balance ? 0 : SurfacePower(part).net();
      solution.direct_power += power;

      // Where only the surface sounds, it cannot take more than it gives.
      const bool is_alone = part.sources.plane_waves.empty() && part.sources.monopoles.empty();
      const bool is_negative = is_alone && power < 0;
      if (!is_negative && !(part.power_error > part.setup->settings.accuracy))
        continue;
      solution.direct_power = NAN;
      solution.warnings.push_back(text("The surface's power is NaN, because ",
                                       is_negative ? "it came out with the wrong sign"
                                                   : text("its error may be ", std::setprecision(2),
                                                          part.power_error, " of its size"),
                                       part.power_error < 10 * part.estimated_error
                                           ? "."
                                           : ": it is a small difference of larger parts."));
    }
  }
} // namespace nearbem::internal

namespace nearbem
{
  using namespace internal;

  double AcousticSolution::radiated_power() const
  {
    return data->radiated_power.get({}, [this] { return radiated_power_of(data->parts[0]); });
  }

  double AcousticSolution::surface_power() const
  {
    const RegionSolution &first = data->parts[0];
    const bool radiates = !first.boundary->enclosed && power_follows_from_balance(first);
    return data->direct_power + (radiates ? radiated_power() : 0);
  }
} // namespace nearbem
