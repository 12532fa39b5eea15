#include "acoustics/verification.h"

#include "adapters/points.h"

namespace nearbem::internal
{
  namespace
  {
    /// Of points behind a sample of the cells, the one in the solid that is farthest from the
    /// surface.
    AcousticSolver::Verification place_monopole(const Model &model)
    {
      const Boundary &boundary = model.boundary;
      std::vector<Vec3> candidates;
      for (std::size_t cell = 0; cell < boundary.size(); cell += 1 + boundary.size() / 40)
        for (int step = 0; step < 40; ++step)
          candidates.push_back(model.element(cell).centre -
                               (0.7 * boundary.radius * std::pow(0.7, step)) *
                                   model.element(cell).normal);

      AcousticSolver::Verification best;
      const std::vector<bool> in_fluid = model.in_fluid(candidates);
      for (std::size_t c = 0; c < candidates.size(); ++c)
        if (!in_fluid[c] && !boundary.behind_a_plane(candidates[c]) &&
            !boundary.on_a_soft_plane(candidates[c]))
          if (const double depth = boundary.nearest(candidates[c], HUGE_VAL)->distance;
              depth > 1.001 * best.depth)
            best = {to_point(candidates[c]), depth};
      AssertThrow(
          best.depth > 0,
          ExcBadInput("No point was found inside the solid to put the verification's monopole."));
      return best;
    }
  } // namespace

  AcousticSolver::Verification verify_with_monopole(const Model &model, const BurtonMiller &system)
  {
    AcousticSolver::Verification result = place_monopole(model);
    const Monopole monopole{result.source};
    const Solution solution = system.solve_for(monopole);

    // On each cell, what was solved for: the pressure, or else its normal derivative.
    const double flux_unit = std::abs(solution.wavenumber) + 1 / result.depth;
    double error = 0;
    double size = 0;
    for (std::size_t cell = 0; cell < model.boundary.size(); ++cell)
    {
      const Element &element = model.element(cell);
      const FieldValue field = incident_field({{}, {monopole}}, model.boundary.mirrors,
                                              solution.wavenumber, element.centre);
      const bool by_flux = model.prescribes_pressure(cell);
      const Complex exact = by_flux ? field.along(element.normal) / flux_unit : field.pressure;
      const Complex computed =
          by_flux ? solution.flux(cell, centroid) / flux_unit : solution.pressure(cell, centroid);
      error += model.area(cell) * std::norm(computed - exact);
      size += model.area(cell) * std::norm(exact);
    }
    result.error = std::sqrt(error / size);
    return result;
  }
} // namespace nearbem::internal
