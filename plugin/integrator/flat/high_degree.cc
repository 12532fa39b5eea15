#include "integrator/flat/high_degree.h"

namespace nearbem::internal
{
  AffineCell::AffineCell(const Corners &corners,
                         const bool reversed,
                         const SquarePolynomial &shapes)
    : plane(corners)
    , shapes(&shapes)
    , power(corners.size == 3 ? shapes.total_degree : shapes.degree)
    , parameters{{{-1, -1}, {1, -1}, {1, 1}}}
  {
    Polygon &polygon = plane.polygon;
    const unsigned int last = polygon.size - 1;
    parameters[last] = {-1, 1};
    // The recurrences would magnify a parallelogram's departure from being one, which is the
    // rounding of coordinates that may be far larger than the cell.
    if (polygon.size == 4)
    {
      polygon.vertices[2] = polygon.vertices[1] + polygon.vertices[3];
      polygon.tangents[1] = -1 * polygon.tangents[3];
      polygon.tangents[2] = -1 * polygon.tangents[0];
    }
    const auto [first, second] = plane.edge_gradients();
    gradients = {{2 * first, 2 * second}};
    if (reversed)
    {
      std::swap(parameters[1], parameters[last]);
      std::swap(gradients[0], gradients[1]);
    }
  }

  HighDegreeForm::HighDegreeForm(const IntegralSettings &settings)
    : settings(settings)
    , k_modulus(std::abs(settings.wavenumber))
    , expansions(settings.wavenumber, settings.tolerance / 2, n_derivatives(settings.up_to))
  {}

  double HighDegreeForm::loss(const double distance) const
  {
    // The recurrences meet each parameter at about its gradient times the distance of the far
    // vertex, where the terms of a shape function are far larger than their sum on the cell.
    const double r = distance + radius;
    const double off_centre = cell.plane.polygon.size == 3 ? 1. / 3 : 0;
    const double u = off_centre + norm(cell.gradients[0]) * (r + distance / 2);
    const double v = off_centre + norm(cell.gradients[1]) * (r + distance / 2);
    double terms = 0;
    for (unsigned int j = cell.shapes->degree + 1; j-- > 0;)
    {
      double row = 0;
      for (unsigned int i = cell.shapes->degree + 1; i-- > 0;)
        row = row * u + sizes[j][i];
      terms = terms * v + row;
    }
    // Each derivative brings down a power. The tests measure the margin.
    for (unsigned int m = 0; m < n_derivatives(settings.up_to); ++m)
      terms *= 2 + cell.shapes->total_degree / 4.;
    return terms * edge_loss(cell.plane, k_modulus, r);
  }

  double HighDegreeForm::reinit(const Corners &corners,
                                const bool reversed,
                                const SquarePolynomial &shapes,
                                const double contact_distance,
                                const double wanted)
  {
    cell = AffineCell(corners, reversed, shapes);
    if (cell.power > AffineCell::max_power)
      return 0;
    cell.plane.contact_distance = contact_distance;
    const Polygon &polygon = cell.plane.polygon;
    const Vec2 centre = (polygon.size == 3 ? 1. / 3 : 0.5) *
                        (polygon.vertices[1] + polygon.vertices[polygon.size - 1]);
    radius = 0;
    for (unsigned int v = 0; v < polygon.size; ++v)
      radius = std::max(radius, norm(polygon.vertices[v] - centre));

    sizes = {};
    for (unsigned int j = 0; j <= shapes.degree; ++j)
      for (unsigned int i = 0; i <= shapes.degree && i + j <= shapes.total_degree; ++i)
        for (unsigned int shape = 0; shape < shapes.n_values; ++shape)
          sizes[j][i] = std::max(sizes[j][i], std::abs(shapes.coefficient(i, j, shape)));

    const double size = cell.plane.size;
    const double allowed = allowed_loss(cell.plane, settings.tolerance);
    double distance =
        std::min(wanted / size, Expansions::largest_range / (k_modulus * size) - radius);
    for (; distance > 0.02; distance *= 0.9)
      if (loss(distance) <= allowed)
        return distance * size;
    return 0;
  }

  void HighDegreeForm::evaluate(PointBatch &batch)
  {
    series.set(expansions.covering(k_modulus * (batch.core_extent + radius * cell.plane.size)),
               k_modulus * cell.plane.size);
    evaluate_recurrences(cell, series, settings, batch.points_of(0), batch.core_size,
                         batch.values_of(0));
  }
} // namespace nearbem::internal
