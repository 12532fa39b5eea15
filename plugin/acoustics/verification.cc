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
          if (const auto contact = *boundary.nearest(candidates[c], HUGE_VAL);
              contact.distance > 1.001 * best.depth)
            best = {to_point(candidates[c]), contact.distance,
                    contact.distance > model.element(contact.cell).radius};
      AssertThrow(
          best.depth > 0,
          ExcBadInput("No point was found inside the solid to put the verification's monopole."));
      return best;
    }
  } // namespace

  AcousticSolver::Verification verify_with_monopole(const Model &model, const BurtonMiller &system)
  {
    AcousticSolver::Verification result = place_monopole(model);
    Sources sources{{}, {{result.source}}};

    // A monopole outside pushes almost no volume into a sealed cavity, unlike the drivers that make
    // the large uniform pressure of a real case. A standing wave with as much flux does.
    if (const double compliance = model.compliance(system.wavenumber); compliance < 1)
      for (const double sign : {1., -1.})
        sources.plane_waves.push_back(
            {dealii::Point<3>(sign, 0, 0),
             std::polar(1 / (4 * pi * result.depth * compliance),
                        -sign * system.wavenumber.real() * model.boundary.centre.x)});
    const Solution solution = system.solve_for(sources);

    // On each cell, what was solved for: the pressure, or else its normal derivative.
    const double flux_unit = std::abs(solution.wavenumber) + 1 / result.depth;
    double error = 0;
    double size = 0;
    for (std::size_t cell = 0; cell < model.boundary.size(); ++cell)
    {
      const Element &element = model.element(cell);
      const FieldValue field =
          incident_field(sources, model.boundary.mirrors, solution.wavenumber, element.centre);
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
