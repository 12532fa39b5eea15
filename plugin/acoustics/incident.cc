#include "acoustics/incident.h"

#include "adapters/checks.h"
#include "adapters/gauss_rules.h"
#include "adapters/points.h"

#include "base/text.h"

#include <numeric>

namespace nearbem::internal
{
  FieldValue incident_field(const Sources &sources,
                            const std::vector<Mirror> &mirrors,
                            const Complex &wavenumber,
                            const Vec3 &point)
  {
    const Complex ik = Complex(0, 1) * wavenumber;
    FieldValue field;
    for (const Mirror &mirror : mirrors)
    {
      const auto add = [&](const Complex &pressure, const Complex &rate, const Vec3 &along) {
        const Vec3 direction = mirror.direction(along);
        const Complex slope = mirror.sign * pressure * rate;
        field.pressure += mirror.sign * pressure;
        field.gradient = {{field.gradient[0] + slope * direction.x,
                           field.gradient[1] + slope * direction.y,
                           field.gradient[2] + slope * direction.z}};
      };
      const Vec3 x = mirror.point(point);
      for (const PlaneWave &wave : sources.plane_waves)
      {
        const Vec3 direction = to_vec(wave.direction / wave.direction.norm());
        add(wave.amplitude * std::exp(ik * dot(direction, x)), ik, direction);
      }
      for (const Monopole &monopole : sources.monopoles)
      {
        const Vec3 r = x - to_vec(monopole.position);
        const double R = norm(r);
        add(monopole.amplitude * std::exp(ik * R) / (4 * pi * R), ik - 1 / R, (1 / R) * r);
      }
    }
    return field;
  }

  WaveQuadrature::WaveQuadrature(const Complex &wavenumber,
                                 const double tolerance,
                                 const unsigned int shape_degree)
    : k_modulus(std::abs(wavenumber))
    , table(default_triangle_rules(shape_degree), tolerance, 0)
  {}

  std::vector<Complex> incident_load(const Model &model,
                                     const Sources &sources,
                                     const Complex &wavenumber,
                                     const Complex &coupling)
  {
    std::vector<Complex> load(model.n_unknowns);
    const std::vector<Mirror> &mirrors = model.boundary.mirrors;

    // A monopole may be far nearer than a cell is wide, so it is integrated over the cells even for
    // collocation. Those integrals are the layer potentials of the test functions at the monopole.
    std::vector<Complex> integrals(model.n_unknowns);
    std::vector<unsigned int> unknowns(model.n_unknowns);
    std::iota(unknowns.begin(), unknowns.end(), 0U);
    for (const Monopole &monopole : sources.monopoles)
    {
      const auto point =
          std::make_shared<Side>(std::vector{to_vec(monopole.position)}, std::vector<Vec3>());
      BlockRoutine routine({{point, {{monopole.amplitude, 0.}}},
                            {model.test, {{1., coupling}}},
                            wavenumber,
                            model.settings.tolerance,
                            mirrors});
      routine.fill({unknowns.data(), 1}, {unknowns.data(), unknowns.size()}, integrals.data());
      for (std::size_t i = 0; i < load.size(); ++i)
        load[i] += integrals[i] / (model.is_galerkin() ? 1 : model.area(i));
    }

    const Sources waves{sources.plane_waves, {}};
    WaveQuadrature quadrature(wavenumber, model.settings.tolerance, model.is_galerkin() ? 1 : 0);
    for (std::size_t cell = 0; cell < model.boundary.size() && !waves.plane_waves.empty(); ++cell)
    {
      const Element &element = model.element(cell);
      const auto add = [&](const std::array<double, 3> &shapes, const Vec3 &point,
                           const double weight) {
        const FieldValue field = incident_field(waves, mirrors, wavenumber, point);
        const Complex value = weight * (field.pressure + coupling * field.along(element.normal));
        for (unsigned int shape = 0; shape < model.n_shapes; ++shape)
          if (const unsigned int unknown = model.unknown_of_node[model.node(cell, shape)];
              unknown != Side::no_dof)
            load[unknown] += shapes[shape] * value;
      };
      if (model.is_galerkin())
        quadrature(element, add);
      else
        add({{1, 0, 0}}, element.centre, 1);
    }
    return load;
  }

  void check_sources(const Model &model, const Sources &sources)
  {
    const Boundary &boundary = model.boundary;
    for (const PlaneWave &wave : sources.plane_waves)
    {
      AssertThrow(std::isnormal(wave.direction.norm_square()) && std::abs(wave.amplitude) < 1e100,
                  ExcBadInput(text("A plane wave has the direction ", coordinates(wave.direction),
                                   " and the amplitude ", wave.amplitude,
                                   ". Both must be finite, and the direction not zero.")));
      AssertThrow(!boundary.problem.interior,
                  ExcBadInput("No plane wave reaches the inside of a closed surface. Use a "
                              "monopole, or a velocity or a pressure on a patch."));
    }

    std::vector<Vec3> positions;
    for (const Monopole &monopole : sources.monopoles)
    {
      AssertThrow(
          std::abs(monopole.amplitude) < 1e100,
          ExcNonFiniteInput(text("A monopole has the amplitude ", monopole.amplitude, '.')));
      positions.push_back(to_vec(monopole.position));
    }
    if (positions.empty())
      return;
    check_points(to_list(positions));
    const std::vector<bool> in_fluid = model.in_fluid(positions);
    for (std::size_t m = 0; m < positions.size(); ++m)
    {
      AssertThrow(
          !boundary.nearest(positions[m], boundary.contact_distance),
          ExcBadInput(text("The monopole at ", describe(positions[m]),
                           " is on the surface. Move it into the fluid, by however little.")));
      AssertThrow(in_fluid[m],
                  ExcBadInput(text(
                      "The monopole at ", describe(positions[m]), " is not in the fluid: it is ",
                      boundary.behind_a_plane(positions[m]) ? "behind a symmetry plane."
                      : boundary.problem.interior ? "outside the surface of an interior problem."
                                                  : "inside the body of an exterior problem.")));
    }
  }
} // namespace nearbem::internal
