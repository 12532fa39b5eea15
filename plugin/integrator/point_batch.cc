#include "integrator/point_batch.h"

#include <utility>

namespace nearbem::internal
{
  void PointBatch::sort(const PointList &points, const Vec3 &origin, const Shells &shells, const double core_radius, const unsigned int values_per_point)
  {
    const unsigned int gap = shells.size;
    const unsigned int core = gap + 1;
    n_values = values_per_point;
    if (slots.size() < points.size)
      slots.resize(points.size);

    std::fill_n(zone_end.begin(), core + 1, 0);
    double extent_squared = 0;
    for (std::size_t i = 0; i < points.size; ++i)
      {
        const Vec3 from_centre = points[i] - origin - shells.centre;
        const double distance_squared = dot(from_centre, from_centre);
        unsigned int zone = 0;
        if (distance_squared < core_radius * core_radius)
          {
            zone = core;
            extent_squared = std::max(extent_squared, distance_squared);
          }
        else
          while (zone < gap && distance_squared <= shells.radius_squared[zone])
            ++zone;
        slots[i] = zone;
        ++zone_end[zone];
      }
    core_extent = std::sqrt(extent_squared);
    core_size = zone_end[core];
    gap_size = zone_end[gap];
    gap_begin = n_groups_for(core_size) * group_size;

    // From counts to first slots; placing the points then moves each to the end of its zone.
    zone_end[core] = 0;
    zone_end[gap] = gap_begin;
    std::size_t n_slots = gap_begin + n_groups_for(gap_size) * group_size;
    for (unsigned int shell = gap; shell-- > 0;)
      n_slots += std::exchange(zone_end[shell], n_slots);
    if (offsets.size() < n_groups_for(n_slots))
      offsets.resize(n_groups_for(n_slots));
    if (values.size() < n_groups_for(n_slots) * n_values)
      values.resize(n_groups_for(n_slots) * n_values);

    for (std::size_t i = 0; i < points.size; ++i)
      {
        const std::size_t slot = zone_end[slots[i]]++;
        slots[i] = static_cast<std::uint32_t>(slot);
        offsets[slot / group_size].set(slot % group_size, points[i] - origin);
      }
    for (const std::size_t end : {core_size, n_slots})
      if (end % group_size != 0)
        {
          PointGroup &group = offsets[end / group_size];
          const Vec3 filler = group.get(0);
          for (std::size_t lane = end % group_size; lane < group_size; ++lane)
            group.set(lane, filler);
        }
  }
} // namespace nearbem::internal
