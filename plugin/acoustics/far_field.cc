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
      WaveQuadrature quadrature(solution.wavenumber, tolerance, 1);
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

    /// What the monopoles add to the integral of |F|^2 over the fluid's directions: their own part,
    /// and their interference with the surface. The mean of a plane wave over all directions is
    /// j(R) = sin(kR) / (kR), so that takes no quadrature in the direction, however far away they
    /// are.
    double monopoles_share(const Solution &solution)
    {
      const Model &model = *solution.model;
      const double k = solution.wavenumber.real();
      WaveQuadrature quadrature(k, std::max(model.settings.tolerance / 100, 1e-12), 1);
      // j, and its derivative over R. Their series take over where the difference would cancel.
      const auto regular_wave = [k](const double R) {
        const double x = k * R;
        if (x < 0.02)
          return Vec2{1 - x * x / 6 * (1 - x * x / 20),
                      -k * k / 3 * (1 - x * x / 10 * (1 - x * x / 28))};
        return Vec2{std::sin(x) / x, (std::cos(x) - std::sin(x) / x) / (R * R)};
      };

      double share = 0;
      for (const Monopole &monopole : solution.sources.monopoles)
        for (const Mirror &mirror : model.boundary.mirrors)
        {
          const Vec3 x = mirror.point(to_vec(monopole.position));
          Complex sum = 0;
          for (const Monopole &other : solution.sources.monopoles)
            sum += other.amplitude * regular_wave(norm(x - to_vec(other.position))).x;
          for (std::size_t cell = 0; cell < model.boundary.size(); ++cell)
            quadrature(model.element(cell), [&](const Barycentric &at, const Vec3 &y,
                                                const double weight) {
              const Vec2 j = regular_wave(norm(y - x));
              sum += 2 * weight *
                     (solution.pressure(cell, at) * (j.y * dot(y - x, model.element(cell).normal)) -
                      solution.flux(cell, at) * j.x);
            });
          share += mirror.sign * (std::conj(monopole.amplitude) * sum).real() / (4 * pi);
        }
      return share;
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
    if (boundary.problem.interior || data->wavenumber.imag() != 0)
      return NAN;

    // The far field has spherical harmonics up to a little over k times the radius of the surface
    // and its images. If that takes too many directions, the flux through the surface will do. It
    // will not at low frequencies, where it is the tiny real part of a large number, nor beside a
    // monopole.
    const double phase = data->wavenumber.real() * boundary.radius_with_images;
    if (phase > 60 && sources.monopoles.empty())
      return flux_through_surface(*data, sources);
    if (phase > 500)
      return NAN;
    const auto n = static_cast<unsigned int>(phase + 2 * std::cbrt(phase) + 5);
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
    integral = integral / static_cast<double>(boundary.mirrors.size()) + monopoles_share(*data);
    return std::max(integral, 0.) / (2 * boundary.problem.density * boundary.problem.sound_speed);
  }
} // namespace nearbem
