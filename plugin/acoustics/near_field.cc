// AcousticSolution on the surface and at points.
#include "acoustics/incident.h"
#include "acoustics/solution.h"
#include "adapters/checks.h"
#include "adapters/points.h"

namespace nearbem
{
  using namespace internal;

  namespace
  {
    void sample_surface(const Solution &solution,
                        const std::size_t cell,
                        const Barycentric &at,
                        AcousticSolution::Sample &sample)
    {
      const Element &element = solution.model->element(cell);
      const Complex *p = &solution.pressures[3 * cell];
      const auto along = [&](const Vec3 &gradient, const Complex &factor) {
        return dealii::Tensor<1, 3, Complex>(to_point(gradient)) * factor;
      };
      sample.location = AcousticSolution::Location::surface;
      sample.pressure = solution.pressure(cell, at);
      sample.velocity =
          along(element.normal, solution.flux(cell, at)) +
          along(cross(element.edge_2, element.normal), (p[1] - p[0]) / element.jacobian) +
          along(cross(element.normal, element.edge_1), (p[2] - p[0]) / element.jacobian);
      sample.velocity *= 1. / gradient_per_velocity(*solution.model, solution.wavenumber);
    }

    std::vector<FieldValue> field_in_fluid(const Solution &solution,
                                           const std::vector<Vec3> &points,
                                           const bool with_gradient)
    {
      const Model &model = *solution.model;
      std::vector<FieldValue> values(points.size());
      for (std::size_t i = 0; i < points.size(); ++i)
        values[i] = incident_field(solution.sources, model.boundary.mirrors, solution.wavenumber,
                                   points[i]);

      const unsigned int n_passes = with_gradient ? 4 : 1;
      const Progress progress = model.progress("field");
      for (unsigned int pass = 0; pass < n_passes; ++pass)
      {
        const Vec3 axis{pass == 1 ? 1. : 0., pass == 2 ? 1. : 0., pass == 3 ? 1. : 0.};
        const WeightedSide rows{std::make_shared<Side>(points, std::vector(points.size(), axis)),
                                {pass == 0 ? Weights{1., 0.} : Weights{0., 1.}}};
        std::vector<Complex> potential(points.size());
        model.add_potential(rows, solution.wavenumber, solution.pressures, solution.fluxes, false,
                            potential, part_of(progress, pass, n_passes));
        for (std::size_t i = 0; i < points.size(); ++i)
          (pass == 0 ? values[i].pressure : values[i].gradient[pass - 1]) += potential[i];
      }
      return values;
    }
  } // namespace

  unsigned int AcousticSolution::n_iterations() const { return data->iterations; }

  std::vector<AcousticSolution::SurfaceSample> AcousticSolution::surface() const
  {
    const Model &model = *data->model;
    std::vector<SurfaceSample> samples(model.boundary.size());
    for (std::size_t cell = 0; cell < samples.size(); ++cell)
    {
      sample_surface(*data, cell, centroid, samples[cell]);
      samples[cell].point = to_point(model.element(cell).centre);
      samples[cell].normal = to_point(model.element(cell).normal);
      samples[cell].normal_velocity =
          data->flux(cell, centroid) / gradient_per_velocity(model, data->wavenumber);
      samples[cell].area = model.area(cell);
    }
    return samples;
  }

  std::vector<AcousticSolution::Sample>
  AcousticSolution::field(const std::vector<dealii::Point<3>> &points,
                          const bool with_velocity) const
  {
    const Model &model = *data->model;
    check_points(to_list(dealii::make_array_view(points)));
    std::vector<Vec3> positions(points.size());
    std::transform(points.begin(), points.end(), positions.begin(), to_vec);
    const std::vector<bool> in_fluid = model.in_fluid(positions);

    const Complex unknown(NAN, NAN);
    std::vector<Sample> samples(points.size());
    std::vector<Vec3> wet;
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      Sample &sample = samples[i];
      sample = {points[i], Location::solid, unknown,
                dealii::Tensor<1, 3, Complex>({unknown, unknown, unknown})};
      // A point of the surface that was written with six or seven digits may fall just behind it.
      const double reach =
          in_fluid[i] ? model.boundary.contact_distance
                      : std::max(2e-6 * model.boundary.radius, model.boundary.contact_distance);
      const auto &monopoles = data->sources.monopoles;
      if (const auto contact = model.boundary.nearest(positions[i], reach))
        sample_surface(*data, contact->cell, contact->barycentric, sample);
      else if (std::any_of(monopoles.begin(), monopoles.end(), [&](const Monopole &m) {
                 return m.position.distance(points[i]) <= model.boundary.contact_distance;
               }))
        sample.location = Location::source;
      else if (in_fluid[i])
      {
        sample.location = Location::fluid;
        wet.push_back(positions[i]);
      }
    }

    const std::vector<FieldValue> values = field_in_fluid(*data, wet, with_velocity);
    const Complex velocity_per_gradient = 1. / gradient_per_velocity(model, data->wavenumber);
    auto value = values.begin();
    for (Sample &sample : samples)
    {
      if (sample.location == Location::fluid)
      {
        sample.pressure = value->pressure;
        for (unsigned int d = 0; d < 3; ++d)
          sample.velocity[d] = value->gradient[d] * velocity_per_gradient;
        ++value;
      }
      if (!with_velocity)
        sample.velocity.clear();
    }
    return samples;
  }
} // namespace nearbem
