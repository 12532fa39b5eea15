// Far pairs of any cells and points, by tensor Gauss rules.
#pragma once

#include "assembly/side.h"
#include "integrator/curved/node_pairs.h"
#include "integrator/curved/parameter_nodes.h"

namespace nearbem::internal
{
  /// How many Gauss points a side an element needs, by the distance from its centre to the other.
  struct OrderTable
  {
    unsigned int order_for(const double distance) const
    {
      unsigned int n = 1;
      while (n < largest && distance <= beyond[n])
        ++n;
      return n;
    }

    /// Past this another method is quicker. It is 0 if no rule serves.
    unsigned int largest = 1;
    /// For each order, the distance beyond which it keeps the tolerance.
    std::array<double, RegionEstimate::max_order + 1> beyond{};
  };

  struct TensorElement
  {
    Vec3 centre;
    double radius = 0;
    OrderTable orders;
  };

  /// The cells must have their maps.
  std::vector<TensorElement> tensor_elements(const Side &side, const Integrand &kernel);

  /// Eight elements, in the form that TensorPairs takes.
  struct TensorGroup
  {
    void set(const std::vector<TensorElement> &all, const unsigned int *first, std::size_t count);

    std::array<unsigned int, group_size> elements;
    PointGroup centres;
    std::array<double, group_size> radii;
    /// The distances within which no rule serves.
    std::array<double, group_size> limits;
    /// Good for all eight.
    OrderTable orders;
    /// By order, made when first needed.
    std::array<Nodes, RegionEstimate::max_order + 1> nodes;
  };

  /// Does for any sides what sum_pairs() does for simple ones. Each thread needs its own.
  class TensorPairs
  {
  public:
    explicit TensorPairs(const LineRules &lines)
      : rules(lines)
    {}

    /// The groups are of `many`, the kernel's first side, and element `index` is of `one`.
    struct Task
    {
      PairKernel kernel;
      const Side &many;
      const Side &one;
      unsigned int index;
      const TensorElement &element;
    };

    void sum(const Task &task,
             TensorGroup *groups,
             std::size_t n_groups,
             ValueGroup *values,
             std::uint8_t *close);

  private:
    void make_nodes(
        const Side &side, unsigned int element, unsigned int order, bool by_parts, Nodes &nodes);
    const Nodes &group_nodes(const Task &task, TensorGroup &group, unsigned int order);

    GaussSquares rules;
    std::array<Nodes, RegionEstimate::max_order + 1> one_nodes;
    Nodes scratch;
  };
} // namespace nearbem::internal
