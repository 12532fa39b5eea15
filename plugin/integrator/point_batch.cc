#include "integrator/point_batch.h"

#include <utility>

namespace nearbem::internal
{
  void PointBatch::sort(const PointList &points,
                        const Vec3 &origin,
                        const Shells &shells,
                        const double core_radius,
                        const unsigned int values_per_point)
  {
    const unsigned int gap = shells.size;
    const unsigned int core = gap + 1;
    n_values = values_per_point;
    if (slots.size() < points.size)
      slots.resize(points.size);

    // The core is counted apart, because a batch is often all core, and a count in memory would
    // make each point wait for the one before.
    std::fill_n(zone_end.begin(), core, 0);
    const Vec3 centre = origin + shells.centre;
    std::uint32_t *const zones = slots.data();
    std::size_t n_core = 0;
    double extent_squared = 0;
    for (std::size_t i = 0; i < points.size; ++i)
    {
      const Vec3 from_centre = points[i] - centre;
      const double distance_squared = dot(from_centre, from_centre);
      unsigned int zone = 0;
      if (distance_squared < core_radius * core_radius)
      {
        zone = core;
        ++n_core;
        extent_squared = std::max(extent_squared, distance_squared);
      }
      else
      {
        while (zone < gap && distance_squared <= shells.radius_squared[zone])
          ++zone;
        ++zone_end[zone];
      }
      zones[i] = zone;
    }
    core_extent = std::sqrt(extent_squared);
    core_size = n_core;
    gap_size = zone_end[gap];
    gap_begin = n_groups_for(core_size) * group_size;

    // From counts to first slots; placing the points then moves each to the end of its zone.
    zone_end[gap] = gap_begin;
    std::size_t n_slots = gap_begin + n_groups_for(gap_size) * group_size;
    for (unsigned int shell = gap; shell-- > 0 && n_core < points.size;)
      n_slots += std::exchange(zone_end[shell], n_slots);
    n_groups = n_groups_for(n_slots);
    if (offsets.size() < n_groups)
      offsets.resize(n_groups);
    if (values.size() < n_groups * n_values)
      values.resize(n_groups * n_values);

    PointGroup *const groups = offsets.data();
    const Vec3 base = origin;
    n_core = 0;
    for (std::size_t i = 0; i < points.size; ++i)
    {
      const std::size_t slot = zones[i] == core ? n_core++ : zone_end[zones[i]]++;
      zones[i] = static_cast<std::uint32_t>(slot);
      groups[slot / group_size].set(slot % group_size, points[i] - base);
    }
    pad(core_size);
    pad(n_slots);
  }

  void PointBatch::pad(const std::size_t end)
  {
    if (end % group_size == 0)
      return;
    PointGroup &group = offsets[end / group_size];
    const Vec3 filler = group.get(0);
    for (std::size_t lane = end % group_size; lane < group_size; ++lane)
      group.set(lane, filler);
  }
} // namespace nearbem::internal
