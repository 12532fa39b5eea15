#include "acoustics/solution.h"

namespace nearbem::internal
{
  namespace
  {
    std::vector<Complex> with_slopes(const Model &model, const std::vector<Complex> &means)
    {
      // A vertex takes the mean of the cells round it and of their images.
      const Boundary &boundary = model.boundary;
      std::vector<Complex> at_vertices(boundary.vertices.size());
      std::vector<double> weights(at_vertices.size());
      for (std::size_t cell = 0; cell < boundary.size(); ++cell)
        for (const unsigned int v : boundary.triangles[cell])
        {
          const double weight = 1 / norm(boundary.vertices[v] - model.element(cell).centre);
          weights[v] += weight;
          if (!boundary.on_a_soft_plane(boundary.vertices[v]))
            at_vertices[v] += (means[cell] - at_vertices[v]) * (weight / weights[v]);
        }

      std::vector<Complex> corners;
      corners.reserve(3 * boundary.size());
      for (std::size_t cell = 0; cell < boundary.size(); ++cell)
      {
        const auto &[a, b, c] = boundary.triangles[cell];
        const Complex mean = (at_vertices[a] + at_vertices[b] + at_vertices[c]) / 3.;
        for (const unsigned int v : boundary.triangles[cell])
          corners.push_back(means[cell] +
                            (model.prescribes_pressure(cell) ? 0. : at_vertices[v] - mean));
      }
      return corners;
    }
  } // namespace

  Solution::Solution(std::shared_ptr<const Model> shared_model,
                     const Complex &wavenumber,
                     Sources sources,
                     const Traces &traces,
                     const unsigned int iterations)
    : model(std::move(shared_model))
    , wavenumber(wavenumber)
    , sources(std::move(sources))
    , pressures(model->is_galerkin() ? model->by_shape(traces.pressure)
                                     : with_slopes(*model, traces.pressure))
    , fluxes(traces.flux)
    , iterations(iterations)
  {}
} // namespace nearbem::internal
