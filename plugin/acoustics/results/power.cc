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

  std::map<dealii::types::material_id, SurfaceSums> surface_sums_of(const RegionSolution &solution)
  {
    const Boundary &boundary = *solution.boundary;
    const Complex per_velocity = boundary.gradient_per_velocity(solution.wavenumber);
    std::map<dealii::types::material_id, SurfaceSums> all;
    for (std::size_t c = 0; c < boundary.cells.size(); ++c)
      all[boundary.cells[c].material_id].area += boundary.faces.areas[c];
    if (!solution.field)
      return all;
    solution.field->for_each_node(SurfaceField::Rule::for_squares, [&](const FieldNode &node) {
      const MeshCell &cell = boundary.cell_of_face(node.face);
      if (cell.is_added())
        return;
      const BoundaryCondition &condition = cell.condition();
      SurfaceSums &sums = all[cell.material_id];
      const Complex velocity = (node.flux + node.back_flux) / per_velocity;
      sums.pressure += node.weight * node.pressure;
      sums.velocity += node.weight * velocity;
      sums.sets_pressure = condition.kind == BoundaryCondition::pressure;
      if (condition.kind == BoundaryCondition::velocity)
        sums.squared_velocity += node.weight * std::norm(velocity);
      if (!is_passive(condition))
        sums.driven += node.weight / 2 *
                       (std::conj(node.pressure) * velocity +
                        std::conj(node.back_pressure) * node.flux / per_velocity);
      else if (condition.kind >= BoundaryCondition::impedance)
        sums.absorbed +=
            node.weight / 2 *
            std::norm(condition.kind == BoundaryCondition::impedance ? velocity : node.pressure) *
            boundary.value_of(condition, solution.wavenumber).real();
    });
    return all;
  }

  SurfaceSums total_of(const std::map<dealii::types::material_id, SurfaceSums> &by_material)
  {
    SurfaceSums total;
    for (const auto &entry : by_material)
      total.add(entry.second);
    return total;
  }

  namespace
  {
    auto sums_of_part(const Solution &solution, const std::size_t part)
    {
      return solution.surface_sums.get({static_cast<double>(part)}, [&] {
        return std::make_shared<const std::map<dealii::types::material_id, SurfaceSums>>(
            surface_sums_of(solution.parts[part]));
      });
    }
  } // namespace

  void find_direct_power(Solution &solution)
  {
    for (unsigned int region = 0; region < solution.sources.size(); ++region)
    {
      double power = 0;
      double error = 0;
      double estimate = 0;
      for (std::size_t p = 0; p < solution.parts.size(); ++p)
        if (const RegionSolution &part = solution.parts[p];
            part.region == region && part.field && !power_follows_from_balance(part))
        {
          const double own = total_of(*sums_of_part(solution, p)).net_power();
          power += own;
          error += std::isinf(part.power_error) ? HUGE_VAL : part.power_error * std::abs(own);
          estimate = std::max(estimate, part.estimated_error);
        }
      solution.direct_power += power * solution.regions->surface->symmetry.n_images();

      // Where only the surface sounds, it cannot take more than it gives.
      const Sources &sources = solution.sources[region];
      const bool is_negative =
          sources.plane_waves.empty() && sources.monopoles.empty() && power < 0;
      error /= std::abs(power);
      if (!is_negative && !(error > solution.regions->setup->settings.accuracy))
        continue;
      solution.direct_power = NAN;
      solution.warnings.push_back(
          text("The surface's power is NaN, because ",
               is_negative ? "it came out with the wrong sign"
                           : text("its error may be ", std::setprecision(2), error, " of its size"),
               error < 10 * estimate ? "." : ": it is a small difference of larger parts."));
    }
  }
} // namespace nearbem::internal

namespace nearbem
{
  using namespace internal;

  namespace
  {
    /// Of the whole body. Parts of different parity add no power to each other.
    double radiated_power_of_part(const Solution &solution, const std::size_t part)
    {
      return solution.radiated_power.get({static_cast<double>(part)}, [&] {
        return radiated_power_of(solution.parts[part]) *
               solution.regions->surface->symmetry.n_images();
      });
    }
  } // namespace

  double AcousticSolution::radiated_power() const
  {
    double power = 0;
    for (std::size_t p = 0; p < data->parts.size(); ++p)
      power += data->parts[p].region == 0 ? radiated_power_of_part(*data, p) : 0;
    return power;
  }

  double AcousticSolution::surface_power() const
  {
    double power = data->direct_power;
    for (std::size_t p = 0; p < data->parts.size(); ++p)
      if (!data->parts[p].boundary->enclosed && power_follows_from_balance(data->parts[p]))
        power += radiated_power_of_part(*data, p);
    return power;
  }

  AcousticSolution::PatchResult
  AcousticSolution::patch(const std::vector<dealii::types::material_id> &material_ids) const
  {
    const double n_images = data->regions->surface->symmetry.n_images();
    const std::set<dealii::types::material_id> ids(material_ids.begin(), material_ids.end());
    SurfaceSums total;
    double power_error = 0;
    for (std::size_t p = 0; p < data->parts.size(); ++p)
    {
      const RegionSolution &part = data->parts[p];
      SurfaceSums own;
      SurfaceSums others;
      const auto sums = sums_of_part(*data, p);
      for (const auto &[id, of_material] : *sums)
        (ids.count(id) == 1 ? own : others).add(of_material);
      // A lone driver gives what is radiated and absorbed, which is known far better.
      if (power_follows_from_balance(part) && own.driven != 0. && others.driven == 0.)
        own.driven.real(
            own.absorbed + others.absorbed +
            (part.boundary->enclosed ? 0 : radiated_power_of_part(*data, p) / n_images));
      else if (own.driven != 0.)
        power_error += part.estimated_error * std::abs(own.driven);
      if (part.boundary->parity != 0)
        own.pressure = own.velocity = own.area = 0;
      total.add(own);
    }
    AssertThrow(total.area > 0, ExcBadInput("No cell has one of the patch's material ids."));
    const bool has_impedance = total.squared_velocity > 0 && !total.sets_pressure;
    return {n_images * total.area, total.pressure / total.area, total.velocity / total.area,
            power_error > 0.1 * std::abs(total.net_power()) ? NAN : n_images * total.net_power(),
            has_impedance ? 2. * std::conj(total.driven) / total.squared_velocity
                          : Complex(NAN, NAN)};
  }
} // namespace nearbem
