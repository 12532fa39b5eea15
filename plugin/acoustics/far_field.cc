// AcousticSolution far away, and its power.
#include "acoustics/incident.h"
#include "acoustics/solution.h"
#include "adapters/points.h"
#include "base/parallel.h"
#include "base/text.h"

#include <deal.II/base/quadrature_lib.h>

namespace nearbem
{
  using namespace internal;

  namespace
  {
    /// The factor by which the far field of a point's image differs from that of the origin.
    Complex point_far_field(const Mirror &mirror,
                            const Complex &wavenumber,
                            const Vec3 &point,
                            const Vec3 &direction)
    {
      return mirror.sign *
             std::exp(Complex(0, -1) * wavenumber * dot(direction, mirror.point(point)));
    }

    /// Adds the far field of a range of cells, about the surface's centre, in each direction.
    void add_far_field(const Solution &solution,
                       const std::size_t begin,
                       const std::size_t end,
                       const std::vector<Vec3> &directions,
                       Complex *sums)
    {
      const Model &model = *solution.model;
      const double tolerance = std::max(model.settings.tolerance, 1e-12);
      WaveQuadrature quadrature(solution.wavenumber, tolerance, model.is_galerkin() ? 1 : 0);
      const Wave wave(solution.wavenumber, tolerance);
      Nodes nodes;
      nodes.clear(4);
      for (std::size_t cell = begin; cell < end; ++cell)
      {
        quadrature(model.element(cell), [&](const Barycentric &at, const Vec3 &point,
                                            const double weight) {
          const std::size_t node = nodes.append(1);
          nodes.positions[node / group_size].set(node % group_size, point - model.boundary.centre);
          nodes.normals[node / group_size].set(node % group_size, model.element(cell).normal);
          const Complex p = weight * solution.pressure(cell, at);
          const Complex q = weight * solution.flux(cell, at);
          unsigned int index = 0;
          for (const double part : {p.real(), p.imag(), q.real(), q.imag()})
            nodes.weight(node, index++) = part;
        });
        // So many nodes stay in the cache while all directions pass over them.
        if (nodes.size < 400 && cell + 1 < end)
          continue;
        nodes.pad();
        for (std::size_t i = 0; i < directions.size(); ++i)
          sums[i] += far_field_sum(wave, nodes, directions[i]);
        nodes.clear(4);
      }
    }

    /// The far field of the surface and its images.
    std::vector<Complex> surface_far_field(const Solution &solution,
                                           const std::vector<Vec3> &directions)
    {
      const Model &model = *solution.model;
      const Vec3 &centre = model.boundary.centre;
      std::vector<Vec3> mirrored;
      for (const Mirror &mirror : model.boundary.mirrors)
        for (const Vec3 &direction : directions)
          mirrored.push_back(mirror.direction(direction));

      // The parts do not depend on the number of threads or processes, and so neither do the sums.
      const std::size_t n_cells = model.boundary.size();
      const std::size_t n_parts = std::min<std::size_t>(32, 1 + n_cells / 256);
      std::vector<Complex> parts(n_parts * mirrored.size());
      const Progress progress = model.progress("far field");
      parallel_for(
          mirrored.empty() ? 0 : n_parts, [&](const std::size_t part, const unsigned int worker) {
            if (part % model.processes.size == model.processes.rank)
              add_far_field(solution, part * n_cells / n_parts, (part + 1) * n_cells / n_parts,
                            mirrored, &parts[part * mirrored.size()]);
            if (worker == 0 && progress)
              progress(static_cast<double>(part + 1) / static_cast<double>(n_parts));
          });
      model.processes.sum(reinterpret_cast<double *>(parts.data()), 2 * parts.size());
      std::vector<Complex> sums(mirrored.size());
      for (std::size_t i = 0; i < parts.size(); ++i)
        sums[i % sums.size()] += parts[i];

      std::vector<Complex> result(directions.size());
      for (std::size_t i = 0; i < sums.size(); ++i)
      {
        const Mirror &mirror = model.boundary.mirrors[i / directions.size()];
        result[i % directions.size()] +=
            sums[i] *
            point_far_field(mirror, solution.wavenumber, centre, directions[i % directions.size()]);
      }
      return result;
    }

    /// The power that leaves the surface in the solution less the field of `removed`.
    double flux_through_surface(const Solution &solution, const Sources &removed)
    {
      const Model &model = *solution.model;
      WaveQuadrature quadrature(solution.wavenumber, 1e-6, model.is_galerkin() ? 2 : 0);
      Complex sum = 0;
      for (std::size_t cell = 0; cell < model.boundary.size(); ++cell)
      {
        const Element &element = model.element(cell);
        const auto add = [&](const Barycentric &at, const Vec3 &point, const double weight) {
          const FieldValue field =
              incident_field(removed, model.boundary.mirrors, solution.wavenumber, point);
          sum += weight * std::conj(solution.pressure(cell, at) - field.pressure) *
                 (solution.flux(cell, at) - field.along(element.normal));
        };
        if (model.is_galerkin())
          quadrature(element, add);
        else
          add(centroid, element.centre, model.area(cell));
      }
      return (sum / gradient_per_velocity(model, solution.wavenumber)).real() / 2;
    }

    /// The work that the monopoles do against the pressure at their places.
    double power_of_monopoles(const Solution &solution)
    {
      const Model &model = *solution.model;
      std::vector<Vec3> positions;
      for (const Monopole &monopole : solution.sources.monopoles)
        positions.push_back(to_vec(monopole.position));
      std::vector<Complex> pressure(positions.size());
      model.add_potential({std::make_shared<Side>(positions, std::vector<Vec3>()), {{1., 0.}}},
                          solution.wavenumber, solution.traces, false, pressure, {});
      Complex sum = 0;
      for (std::size_t m = 0; m < positions.size(); ++m)
        sum += std::conj(solution.sources.monopoles[m].amplitude) *
               (pressure[m] + incident_field(solution.sources, model.boundary.mirrors,
                                             solution.wavenumber, positions[m])
                                  .pressure);
      return (sum / gradient_per_velocity(model, solution.wavenumber)).real() / 2;
    }
  } // namespace

  std::vector<Complex>
  AcousticSolution::far_field(const std::vector<dealii::Tensor<1, 3>> &directions) const
  {
    const Boundary &boundary = data->model->boundary;
    std::vector<Vec3> units;
    for (const dealii::Tensor<1, 3> &direction : directions)
    {
      AssertThrow(
          std::isnormal(direction.norm_square()),
          ExcBadInput(text("Direction ", units.size(), " is ", coordinates(direction), '.')));
      units.push_back(to_vec(direction / direction.norm()));
    }
    std::vector<Complex> result = surface_far_field(*data, units);
    for (std::size_t i = 0; i < units.size(); ++i)
    {
      for (const Monopole &monopole : data->sources.monopoles)
        for (const Mirror &mirror : boundary.mirrors)
          result[i] +=
              monopole.amplitude / (4 * pi) *
              point_far_field(mirror, data->wavenumber, to_vec(monopole.position), units[i]);
      if (boundary.problem.interior || boundary.behind_a_plane(units[i], true))
        result[i] = {NAN, NAN};
    }
    return result;
  }

  double AcousticSolution::surface_power() const { return flux_through_surface(*data, {}); }

  double AcousticSolution::radiated_power() const
  {
    const Boundary &boundary = data->model->boundary;
    const Sources &sources = data->sources;
    if (boundary.problem.interior || data->wavenumber.imag() != 0 ||
        (!sources.monopoles.empty() && !sources.plane_waves.empty()))
      return NAN;
    if (!sources.monopoles.empty())
      return power_of_monopoles(*data) + surface_power();

    // The far field has spherical harmonics up to a little over k times the radius of the surface
    // and its images. When that is large, the flux through the surface is as good and far cheaper;
    // when it is small, that flux is the tiny real part of a large number.
    const double radius =
        boundary.radius +
        norm(boundary.mirrors.back().point(boundary.centre) - boundary.centre) / 2;
    const double phase = data->wavenumber.real() * radius;
    if (phase > 60)
      return flux_through_surface(*data, sources);
    const auto n = static_cast<unsigned int>(phase + 2 * std::cbrt(phase) + 4);
    const dealii::QGauss<1> gauss(n);
    std::vector<Vec3> directions;
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int j = 0; j < 2 * n; ++j)
      {
        const double z = 2 * gauss.point(i)[0] - 1;
        directions.push_back({std::sqrt(1 - z * z) * std::cos(pi * j / n),
                              std::sqrt(1 - z * z) * std::sin(pi * j / n), z});
      }
    const std::vector<Complex> far = surface_far_field(*data, directions);
    double integral = 0;
    for (std::size_t i = 0; i < far.size(); ++i)
      integral += std::norm(far[i]) * gauss.weight(i / (std::size_t{2} * n)) * 2 * pi / n;
    return integral / (2 * boundary.problem.density * boundary.problem.sound_speed *
                       static_cast<double>(boundary.mirrors.size()));
  }
} // namespace nearbem
