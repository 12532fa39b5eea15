#include "assembly/kernels/tensor_pairs.h"

#include "integrator/curved/surface_nodes.h"

namespace nearbem::internal
{
  namespace
  {
    double limit_of(const OrderTable &orders)
    {
      return orders.largest > 0 ? orders.beyond[orders.largest] : HUGE_VAL;
    }
  } // namespace

  std::vector<TensorElement> tensor_elements(const Side &side, const Integrand &kernel)
  {
    // All eight elements of a group take the largest rule that one needs. So one that needs this
    // many more points a side than it does at any distance is better taken alone.
    const auto spare_points = static_cast<unsigned int>(1 - std::log10(kernel.tolerance) / 2);
    std::vector<TensorElement> result(side.elements.size());
    for (std::size_t e = 0; e < result.size(); ++e)
    {
      auto &[centre, radius, orders] = result[e];
      if (!side.cells)
      {
        centre = side.elements[e].centre;
        continue;
      }
      const SurfaceCell &cell = (*side.cells)[e];
      const RegionEstimate estimate = cell.estimate(
          cell.integrand(kernel.tolerance, kernel.k_modulus, kernel.derivatives), centre);
      centre = cell.corners.points[0] + centre;
      radius = estimate.bounding_radius;
      for (unsigned int n = 1; n <= RegionEstimate::max_order; ++n)
        orders.beyond[n] = estimate.distance_for(n);
      const unsigned int least = estimate.order_for(HUGE_VAL);
      orders.largest = least > RegionEstimate::max_order
                           ? 0
                           : std::min(least + spare_points, RegionEstimate::max_order);
    }
    return result;
  }

  void TensorGroup::set(const std::vector<TensorElement> &all,
                        const unsigned int *first,
                        const std::size_t count)
  {
    orders = {};
    for (std::size_t lane = 0; lane < group_size; ++lane)
    {
      elements[lane] = first[std::min(lane, count - 1)];
      const TensorElement &element = all[elements[lane]];
      centres.set(lane, element.centre);
      radii[lane] = element.radius;
      limits[lane] = limit_of(element.orders);
      orders.largest = std::max(orders.largest, element.orders.largest);
      for (unsigned int n = 1; n < element.orders.largest; ++n)
        orders.beyond[n] = std::max(orders.beyond[n], element.orders.beyond[n]);
    }
    for (Nodes &of_order : nodes)
      of_order.size = 0;
  }

  void TensorPairs::make_nodes(const Side &side,
                               const unsigned int element,
                               const unsigned int order,
                               const bool by_parts,
                               Nodes &nodes)
  {
    nodes.clear(side.n_shapes(element) * (by_parts ? maue::first_normal : 1));
    if (!side.cells)
    {
      nodes.append(1);
      nodes.positions[0].set(0, side.elements[element].centre);
      nodes.normals[0].set(0, side.elements[element].normal);
      nodes.weight(0, 0) = 1;
      return;
    }
    const SurfaceCell &cell = (*side.cells)[element];
    map_nodes(rules(cell.corners.size, order), *cell.map, cell.reversed, cell.shapes->polynomials,
              {}, nodes);
    for (std::size_t g = 0; g < n_groups_for(nodes.size); ++g)
      for (std::size_t lane = 0; lane < group_size; ++lane)
        nodes.positions[g].set(lane, cell.corners.points[0] + nodes.positions[g].get(lane));
  }

  const Nodes &
  TensorPairs::group_nodes(const Task &task, TensorGroup &group, const unsigned int order)
  {
    Nodes &nodes = group.nodes[order];
    if (nodes.size > 0)
      return nodes;
    const unsigned int n_sets = task.kernel.by_parts ? maue::first_normal : 1;
    const unsigned int most = task.many.max_shapes;
    nodes.clear(n_sets * most);
    nodes.append(group_size * order * order);
    for (std::size_t lane = 0; lane < group_size; ++lane)
    {
      make_nodes(task.many, group.elements[lane], order, task.kernel.by_parts, scratch);
      const unsigned int n = scratch.n_shapes / n_sets;
      for (std::size_t q = 0; q < scratch.size; ++q)
      {
        nodes.positions[q].set(lane, scratch.positions[q / group_size].get(q % group_size));
        nodes.normals[q].set(lane, scratch.normals[q / group_size].get(q % group_size));
        for (unsigned int set = 0; set < n_sets; ++set)
          for (unsigned int j = 0; j < most; ++j)
            nodes.weight(q * group_size + lane, set * most + j) =
                j < n ? scratch.weight(q, set * n + j) : 0;
      }
    }
    return nodes;
  }

  void TensorPairs::sum(const Task &task,
                        TensorGroup *groups,
                        const std::size_t n_groups,
                        ValueGroup *values,
                        std::uint8_t *close)
  {
    const TensorElement &one = task.element;
    const double limit = limit_of(one.orders);
    const std::size_t n_values = std::size_t{task.many.max_shapes} * task.one.max_shapes;
    for (Nodes &nodes : one_nodes)
      nodes.size = 0;

    for (std::size_t g = 0; g < n_groups; ++g, values += n_values)
    {
      TensorGroup &group = groups[g];
      // From the centre of each side to the nearest that the other side can be.
      double from_many = HUGE_VAL;
      double from_one = HUGE_VAL;
      unsigned int bits = 0;
      for (std::size_t lane = 0; lane < group_size; ++lane)
      {
        const double distance = norm(group.centres.get(lane) - one.centre);
        if (distance - one.radius <= group.limits[lane] || distance - group.radii[lane] <= limit)
        {
          bits |= 1U << lane;
          continue;
        }
        from_many = std::min(from_many, distance - one.radius);
        from_one = std::min(from_one, distance - group.radii[lane]);
      }
      close[g] = static_cast<std::uint8_t>(bits);

      if (from_one < HUGE_VAL)
      {
        const unsigned int order = one.orders.order_for(from_one);
        if (one_nodes[order].size == 0)
          make_nodes(task.one, task.index, order, task.kernel.by_parts, one_nodes[order]);
        sum_all_pairs(task.kernel, group_nodes(task, group, group.orders.order_for(from_many)),
                      one_nodes[order], task.one.max_shapes, values);
      }
      for (std::size_t lane = 0; bits != 0; ++lane, bits >>= 1U)
        for (std::size_t v = 0; v < n_values && (bits & 1U) != 0; ++v)
          values[v].set(lane, 0.);
    }
  }
} // namespace nearbem::internal
