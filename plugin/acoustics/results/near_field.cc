// AcousticSolution on the surface and at points.
#include "acoustics/results/near_field.h"

#include "acoustics/incident.h"
#include "adapters/checks.h"
#include "adapters/points.h"

namespace nearbem::internal
{
  bool is_on_a_monopole(const RegionSolution &solution, const Vec3 &point)
  {
    const std::vector<Monopole> &monopoles = solution.sources.monopoles;
    return std::any_of(monopoles.begin(), monopoles.end(), [&](const Monopole &monopole) {
      return norm(to_vec(monopole.position) - point) <=
             solution.boundary->surface->contact_distance;
    });
  }

  std::vector<FieldValue> field_in_fluid(const RegionSolution &solution,
                                         const std::vector<Vec3> &points,
                                         const bool with_gradient,
                                         const Progress &progress)
  {
    std::vector<FieldValue> values(points.size());
    if (!solution.field || points.empty())
      return values;
    for (std::size_t i = 0; i < points.size(); ++i)
      values[i] = incident_field(solution.sources, solution.boundary->mirrors, solution.wavenumber,
                                 points[i]);

    const unsigned int n_passes = with_gradient ? 4 : 1;
    for (unsigned int pass = 0; pass < n_passes; ++pass)
    {
      std::optional<Vec3> direction;
      if (pass > 0)
        direction.emplace().*axes[pass - 1] = 1;
      const std::vector<Complex> potential =
          solution.field->potential(points, direction, part_of(progress, pass, n_passes));
      for (std::size_t i = 0; i < points.size(); ++i)
        (pass == 0 ? values[i].pressure : values[i].gradient[pass - 1]) += potential[i];
    }
    return values;
  }
} // namespace nearbem::internal

namespace nearbem
{
  using namespace internal;

  namespace
  {
    using Sample = AcousticSolution::Sample;
    using Location = AcousticSolution::Location;

    Sample sample_of(const RegionSolution &solution,
                     const Vec3 &point,
                     const Location location,
                     const FieldValue &value)
    {
      Sample sample{to_point(point), location, value.pressure, {}};
      for (unsigned int d = 0; d < 3; ++d)
        sample.velocity[d] =
            value.gradient[d] / solution.boundary->gradient_per_velocity(solution.wavenumber);
      return sample;
    }

    FieldValue value_on_surface(const RegionSolution &solution, const Contact &contact)
    {
      return solution.field ? solution.field->value(contact) : FieldValue();
    }

    void sample_batch(const Solution &solution,
                      const std::vector<Vec3> &points,
                      const bool with_velocity,
                      const Progress &progress,
                      Sample *samples)
    {
      const std::vector<FluidRegions::Place> places = solution.regions->locate(points, true);
      const Complex unknown(NAN, NAN);
      const FieldValue undefined{unknown, {{unknown, unknown, unknown}}};
      std::vector<std::vector<std::size_t>> wet(solution.parts.size());
      for (std::size_t i = 0; i < points.size(); ++i)
      {
        const auto &[region, contact] = places[i];
        if (region == FluidRegions::Place::none)
          samples[i] = sample_of(solution.parts[0], points[i], Location::solid, undefined);
        else if (const RegionSolution &part = solution.parts[region]; contact)
          samples[i] =
              sample_of(part, points[i], Location::surface, value_on_surface(part, *contact));
        else if (is_on_a_monopole(part, points[i]))
          samples[i] = sample_of(part, points[i], Location::source, undefined);
        else
          wet[region].push_back(i);
      }

      for (std::size_t region = 0; region < wet.size(); ++region)
      {
        std::vector<Vec3> own;
        for (const std::size_t i : wet[region])
          own.push_back(points[i]);
        const std::vector<FieldValue> values =
            field_in_fluid(solution.parts[region], own, with_velocity, progress);
        for (std::size_t w = 0; w < own.size(); ++w)
          samples[wet[region][w]] =
              sample_of(solution.parts[region], own[w], Location::fluid, values[w]);
      }
    }

    void add_facets(const RegionSolution &solution,
                    const std::size_t index,
                    std::vector<AcousticSolution::Facet> &facets)
    {
      const Boundary &boundary = *solution.boundary;
      const SurfaceField::Piece piece =
          solution.field ? solution.field->piece(index)
                         : SurfaceField::Piece{static_cast<unsigned int>(index), {}, {{1, 1}}};
      const Face &face = boundary.face(piece.face);
      std::array<unsigned int, 2> n{};
      for (unsigned int d = 0; d < 2; ++d)
      {
        const double turn = boundary.faces.shapes[piece.face]->bends[d] *
                            (piece.range.high[d] - piece.range.low[d]);
        n[d] = std::max(
            {1U, piece.degrees[d] + piece.degrees[d] / 2, static_cast<unsigned int>(10 * turn)});
      }
      std::vector<Sample> grid;
      for (unsigned int j = 0; j <= n[1]; ++j)
        for (unsigned int i = 0; i <= n[0]; ++i)
        {
          const Vec2 at = piece.range.to_outer({2. * i / n[0] - 1, 2. * j / n[1] - 1});
          grid.push_back(
              sample_of(solution, face.point(at), Location::surface,
                        solution.field ? solution.field->value(index, at) : FieldValue()));
        }
      for (unsigned int j = 0; j < n[1]; ++j)
        for (unsigned int i = 0; i < n[0]; ++i)
        {
          const Sample *low = &grid[j * (n[0] + 1) + i];
          facets.push_back({{low[0], low[1], low[n[0] + 2], low[n[0] + 1]},
                            boundary.cell_of_face(piece.face).material_id});
          if (face.collapsed && piece.range.high[1] == 1 && j + 1 == n[1])
            facets.back().corners.pop_back();
        }
    }
  } // namespace

  std::vector<AcousticSolution::SurfaceSample> AcousticSolution::surface() const
  {
    std::vector<SurfaceSample> samples(data->regions->surface->cells.size());
    for (const RegionSolution &part : data->parts)
    {
      const Boundary &boundary = *part.boundary;
      for (std::size_t c = 0; c < boundary.cells.size(); ++c)
      {
        const Contact &place = boundary.faces.places[c];
        const Face &face = boundary.face(place.face);
        const Vec3 normal = face.normal(place.at);
        const FieldValue value = value_on_surface(part, place);
        // A rigid wall's velocity is exactly zero, and not the rounding of that along it.
        const bool is_rigid = boundary.cells[c].condition.kind == BoundaryCondition::rigid;
        samples[boundary.cells[c].index] = {
            sample_of(part, face.point(place.at), Location::surface, value), to_point(normal),
            is_rigid ? 0. : value.along(normal) / boundary.gradient_per_velocity(part.wavenumber),
            boundary.faces.areas[c]};
      }
    }
    return samples;
  }

  std::vector<AcousticSolution::Facet> AcousticSolution::facets() const
  {
    std::vector<Facet> all;
    for (const RegionSolution &part : data->parts)
      for (std::size_t piece = 0;
           piece < (part.field ? part.field->n_pieces() : part.boundary->faces.size()); ++piece)
        add_facets(part, piece, all);
    return all;
  }

  std::vector<Sample> AcousticSolution::field(const std::vector<dealii::Point<3>> &points,
                                              const bool with_velocity) const
  {
    check_points(to_list(dealii::make_array_view(points)));
    std::vector<Sample> samples(points.size());
    const Progress progress = data->regions->setup->progress("field");
    const std::size_t n_batches = (points.size() + points_per_batch - 1) / points_per_batch;
    for (std::size_t batch = 0; batch < n_batches; ++batch)
    {
      const std::size_t first = batch * points.size() / n_batches;
      std::vector<Vec3> positions((batch + 1) * points.size() / n_batches - first);
      std::transform(&points[first], &points[first] + positions.size(), positions.begin(), to_vec);
      sample_batch(*data, positions, with_velocity, part_of(progress, batch, n_batches),
                   &samples[first]);
    }
    for (Sample &sample : samples)
      if (!with_velocity)
        sample.velocity.clear();
    return samples;
  }
} // namespace nearbem
