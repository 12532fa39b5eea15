#include "acoustics/adaptive/differences.h"

#include "acoustics/incident.h"
#include "acoustics/results/power.h"
#include "base/parallel.h"
#include "integrator/node_sums.h"

namespace nearbem::internal
{
  namespace
  {
    const NodalField &nodal_field_of(const RegionSolution &solution)
    {
      return static_cast<const NodalField &>(*solution.field);
    }

    /// The relative norm of some changes. It turns each into its term of the norm's derivative.
    template <typename Weight>
    double relative_norm(std::vector<Complex> &changes, const Weight &weight, const double size)
    {
      double sum = 0;
      for (std::size_t i = 0; i < changes.size(); ++i)
        sum += weight(i) * std::norm(changes[i] / size);
      const double relative = size == 0 ? 0 : std::sqrt(sum);
      for (std::size_t i = 0; i < changes.size(); ++i)
        changes[i] =
            relative == 0 ? 0. : weight(i) * std::conj(changes[i] / size) / (relative * size);
      return relative;
    }

    /// In a way that neither overflows nor underflows.
    template <typename Weight>
    double weighted_norm(const std::vector<Complex> &values, const Weight &weight)
    {
      double largest = 0;
      for (const Complex &value : values)
        largest = std::max({largest, std::abs(value.real()), std::abs(value.imag())});
      double sum = 0;
      for (std::size_t i = 0; i < values.size() && largest > 0; ++i)
        sum += weight(i) * std::norm(values[i] / largest);
      return largest * std::sqrt(sum);
    }

    std::vector<Complex> pressures_at(const RegionSolution &solution,
                                      const std::vector<Listener> &listeners)
    {
      std::vector<Complex> pressures(listeners.size());
      for (std::size_t first = 0; first < listeners.size(); first += points_per_batch)
      {
        std::vector<std::size_t> wet;
        std::vector<Vec3> points;
        for (std::size_t i = first; i < std::min(listeners.size(), first + points_per_batch); ++i)
          if (listeners[i].contact)
            pressures[i] = solution.field->value(*listeners[i].contact).pressure;
          else
          {
            wet.push_back(i);
            points.push_back(listeners[i].point);
          }
        const std::vector<Complex> scattered =
            points.empty() ? std::vector<Complex>() : solution.field->potential(points, {}, {});
        const Boundary &boundary = *solution.boundary;
        for (std::size_t w = 0; w < wet.size(); ++w)
          pressures[wet[w]] =
              scattered[w] + incident_field(solution.sources, boundary, solution.wavenumber,
                                            points[w],
                                            boundary.surface->room_to_evaluate(points[w]))
                                 .pressure;
      }
      return pressures;
    }

    void subtract(std::vector<Complex> &from, const std::vector<Complex> &values)
    {
      for (std::size_t i = 0; i < from.size(); ++i)
        from[i] -= values[i];
    }

    /// The jumps, and after them the means of the two sides if there are sheets.
    std::vector<Complex> by_jump_and_mean(std::vector<Complex> jumps,
                                          const std::vector<Complex> &backs)
    {
      for (std::size_t i = 0; i < backs.size(); ++i)
        jumps.push_back(backs[i] + jumps[i] / 2.);
      return jumps;
    }
  } // namespace

  Differences::Differences(const NodalSystem &system,
                           const RegionSolution &fine,
                           const RegionSolution &coarse,
                           const std::vector<Listener> &listeners)
    : system(system)
    , fine(fine)
    , field(nodal_field_of(fine))
    , listeners(listeners)
  {
    compare_surface(nodal_field_of(coarse));
    if (!fine.boundary->enclosed)
      compare_far_field(coarse);
    compare_points(coarse);
    if (!power_follows_from_balance(fine))
      compare_power(coarse);
  }

  void Differences::compare_surface(const NodalField &coarse)
  {
    const NodalSpace &space = *field.space;
    const std::size_t n = space.size();
    const std::vector<Complex> pressures = by_jump_and_mean(field.pressures, field.back_pressures);
    of_nodes = pressures;
    subtract(of_nodes,
             by_jump_and_mean(space.interpolate(*coarse.space, coarse.pressures),
                              coarse.back_pressures.empty()
                                  ? coarse.back_pressures
                                  : space.interpolate(*coarse.space, coarse.back_pressures)));
    mean_changes.assign(of_nodes.begin() + static_cast<std::ptrdiff_t>(n), of_nodes.end());

    // The squares of a sheet's two sides add up to half that of the jump and twice that of the
    // mean.
    std::vector<double> weights(pressures.size());
    for (std::size_t cell = 0; cell < space.tiles.size(); ++cell)
      for (std::size_t i = space.first[cell];
           i < space.first[cell + 1] && !space.wall(cell).is_added(); ++i)
      {
        weights[i] = space.nodes[i].weight / (space.wall(cell).is_sheet() ? 2 : 1);
        if (space.wall(cell).is_sheet())
          weights[n + i] = 4 * weights[i];
      }
    const auto area = [&](const std::size_t i) { return weights[i]; };
    of_fluxes = field.fluxes;
    subtract(of_fluxes, space.interpolate(*coarse.space, coarse.fluxes));

    double scaled_flux = 0;
    double total_area = 0;
    std::vector<double> lengths(space.size());
    for (std::size_t cell = 0; cell < space.tiles.size(); ++cell)
    {
      const double unit = Unknown::flux_unit(*fine.boundary, space.wall(cell), fine.wavenumber);
      const auto &widths = space.tiles[cell].shape->half_widths;
      const NodeCounts &counts = space.tiles[cell].space->counts;
      for (std::size_t i = space.first[cell]; i < space.first[cell + 1]; ++i)
      {
        scaled_flux += area(i) * std::abs(field.fluxes[i]) / unit;
        if (prescribes_pressure(space.wall(cell).condition()))
          lengths[i] = 0.1 * std::min({1 / unit, widths[0] / counts[0], widths[1] / counts[1]});
        total_area += area(i);
        total_pressure += area(i) * std::abs(field.pressures[i]);
        total_flux += area(i) * std::abs(field.fluxes[i]);
      }
    }
    const double pressure_norm = weighted_norm(pressures, area);
    // From the mean modulus, because at edges and beside monopoles the square is unbounded.
    const double flux_norm = scaled_flux / std::sqrt(total_area);
    typical_value =
        std::hypot(weighted_norm(field.pressures, area), flux_norm) / std::sqrt(total_area);
    surface =
        relative_norm(of_nodes, area, std::max(pressure_norm, floor_of_pressures * flux_norm));
    of_means.assign(of_nodes.begin() + static_cast<std::ptrdiff_t>(n), of_nodes.end());
    flux = relative_norm(
        of_fluxes, [&](const std::size_t i) { return area(i) * lengths[i] * lengths[i]; },
        std::max(pressure_norm, flux_norm));
  }

  std::vector<Indicator> Differences::indicators_of_backs() const
  {
    return of_means.empty() || surface < 0.3 * largest()
               ? std::vector<Indicator>()
               : indicators_of(*field.space, field.back_pressures, mean_changes, of_means);
  }

  double Differences::strength(const double distance) const
  {
    return total_flux + total_pressure * (std::abs(fine.wavenumber) + 1 / distance);
  }

  void Differences::compare_far_field(const RegionSolution &coarse)
  {
    // The rule resolves each body's pattern. It merely samples the fringes between bodies far
    // apart.
    const Boundary &boundary = *fine.boundary;
    double radius = 0;
    for (std::size_t face = 0; face < boundary.faces.size(); ++face)
      radius = std::max(radius, boundary.body_radius(boundary.cell_of_face(face)));
    const DirectionRule rule(static_cast<unsigned int>(
        std::min(64., 5 + std::abs(fine.wavenumber) *
                              std::min(2 * radius, std::max(radius, boundary.radius)))));
    directions = rule.directions;
    const auto weight = [&](const std::size_t d) { return rule.weights[d]; };
    of_directions = far_field_of(fine, directions);
    const double size = std::max(weighted_norm(of_directions, weight),
                                 floor_of_far_field * strength(HUGE_VAL) / std::sqrt(4 * pi));
    subtract(of_directions, far_field_of(coarse, directions));
    far_field = relative_norm(of_directions, weight, size);
  }

  void Differences::compare_points(const RegionSolution &coarse)
  {
    const Boundary &boundary = *fine.boundary;
    std::vector<Complex> in_phase;
    for (const Listener &listener : listeners)
    {
      const double distance = std::max(norm(listener.point - boundary.centre), boundary.radius);
      in_phase.emplace_back(strength(distance) / (4 * pi * distance) *
                            std::exp(-fine.wavenumber.imag() * distance));
    }
    const auto one = [](std::size_t) { return 1.; };
    of_listeners = pressures_at(fine, listeners);
    listeners_size = std::max(std::min(weighted_norm(of_listeners, one), fine.most_listeners_size),
                              floor_of_pressures * weighted_norm(in_phase, one));
    subtract(of_listeners, pressures_at(coarse, listeners));
    points = relative_norm(of_listeners, one, listeners_size);
  }

  void Differences::compare_power(const RegionSolution &coarse)
  {
    // The change in the reactive power counts too, since that in the real one can vanish by chance.
    const SurfaceSums better = total_of(surface_sums_of(fine));
    const SurfaceSums worse = total_of(surface_sums_of(coarse));
    const double change =
        std::abs(better.driven - worse.driven) + std::abs(better.absorbed - worse.absorbed);
    power = change == 0 ? 0 : change / std::abs(better.net_power());
  }

  std::vector<Complex> Differences::flux_sensitivity() const
  {
    const NodalSpace &space = *field.space;
    std::vector<Complex> result(space.size());
    for (std::size_t cell = 0; cell < space.tiles.size(); ++cell)
      for (std::size_t i = space.first[cell]; i < space.first[cell + 1]; ++i)
        result[i] = system.unknowns[cell].flux * of_fluxes[i];
    return result;
  }

  std::vector<Complex> Differences::sensitivity() const
  {
    const double threshold = 0.3 * largest();
    const NodalSpace &space = *field.space;
    std::vector<Complex> sum(space.size());
    for (std::size_t cell = 0; cell < space.tiles.size() && surface > threshold; ++cell)
      for (std::size_t i = space.first[cell]; i < space.first[cell + 1]; ++i)
        sum[i] = system.unknowns[cell].pressure * of_nodes[i];
    if (far_field > threshold)
      add_far_field_sensitivity(sum);
    if (points > threshold)
      add_point_sensitivity(sum);
    return sum;
  }

  std::vector<Complex> Differences::amplitude_sensitivity() const
  {
    const NodalSpace &space = *field.space;
    std::vector<Complex> result(space.size());
    double square = 0;
    for (std::size_t cell = 0; cell < space.tiles.size() && typical_value > 0; ++cell)
    {
      // The flux in thin strips counts for little, since at an edge it may not even be integrable.
      const Unknown &unknown = system.unknowns[cell];
      const double unit = Unknown::flux_unit(*fine.boundary, space.wall(cell), fine.wavenumber);
      const double stoutness = std::min(1., unit * space.tiles[cell].shape->width());
      for (std::size_t i = space.first[cell]; i < space.first[cell + 1]; ++i)
      {
        const Complex p = field.pressures[i] / typical_value;
        const Complex q = field.fluxes[i] / (unit * typical_value);
        const Complex q_weight = stoutness * std::conj(q) / std::max(1., std::abs(q));
        result[i] = space.nodes[i].weight *
                    (unknown.pressure * std::conj(p) + unknown.flux / unit * q_weight);
        square += space.nodes[i].weight * (std::norm(p) + (q * q_weight).real());
      }
    }
    for (Complex &value : result)
      value = value == 0. ? 0. : value / (square * typical_value);
    return result;
  }

  void Differences::add_far_field_sensitivity(std::vector<Complex> &sum) const
  {
    // The sum over the directions is a far field with the roles exchanged: the directions are the
    // nodes. Its slope along the normal is taken from two values.
    const Boundary &boundary = *fine.boundary;
    Nodes waves;
    waves.clear(4);
    for (const Mirror &mirror : boundary.mirrors)
      for (std::size_t d = 0; d < directions.size(); ++d)
        append_far_field_node(waves, mirror.direction(directions[d]), {}, 0,
                              -of_directions[d] * point_far_field(mirror, fine.wavenumber,
                                                                  boundary.centre, directions[d]));
    waves.pad();
    const Wave wave(fine.wavenumber, 1e-10);
    const double step = 0.01 / std::abs(fine.wavenumber);
    const NodalSpace &space = *field.space;
    parallel_for(space.tiles.size(), [&](const std::size_t cell, unsigned int) {
      for (std::size_t i = space.first[cell];
           i < space.first[cell + 1] && space.wall(cell).room != Room::inner; ++i)
      {
        const SurfaceNode &node = space.nodes[i];
        const Complex above =
            far_field_sum(wave, waves, node.point - boundary.centre + step * node.normal);
        const Complex below =
            far_field_sum(wave, waves, node.point - boundary.centre - step * node.normal);
        const Weights layer = system.unknowns[cell].layer();
        sum[i] += node.weight * (layer.value * (above + below) / 2. +
                                 layer.derivative * (above - below) / (2 * step));
      }
    });
  }

  void Differences::add_point_sensitivity(std::vector<Complex> &sum) const
  {
    // Of very many points, those with the largest errors stand for all.
    constexpr std::size_t most_points = 200;
    std::vector<std::size_t> order(listeners.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [this](const std::size_t a, const std::size_t b) {
      return std::norm(of_listeners[a]) > std::norm(of_listeners[b]);
    });
    order.resize(std::min(order.size(), most_points));

    const NodalSpace &space = *field.space;
    std::vector<Site> sites;
    for (const std::size_t p : order)
      if (const std::optional<Contact> &contact = listeners[p].contact)
      {
        const std::size_t cell = field.piece_at(*contact);
        double values[TileSpace::largest];
        space.tiles[cell].space->evaluate((*space.cells)[cell].range.to_inner(contact->at), values);
        for (std::size_t i = space.first[cell]; i < space.first[cell + 1]; ++i)
          sum[i] +=
              of_listeners[p] * system.unknowns[cell].pressure * values[i - space.first[cell]];
      }
      else
        sites.push_back({listeners[p].point,
                         {},
                         {of_listeners[p], 0.},
                         fine.boundary->surface->room_to_evaluate(listeners[p].point)});
    const std::vector<Complex> influence = system.influence_on(sites);
    for (std::size_t i = 0; i < sum.size(); ++i)
      sum[i] += influence[i];
  }
} // namespace nearbem::internal
