// The elements that a list of rows or columns touches.
#pragma once

#include "assembly/kernels/index_list.h"
#include "assembly/kernels/tensor_pairs.h"

namespace nearbem::internal
{
  class Selection
  {
  public:
    /// Does nothing if the list is that of the last call, as it is for each step of a cross
    /// approximation. No index may occur twice.
    void select(const Side &side, const IndexList &dofs);

    /// The elements in the form that sum_pairs() takes, gathered on the first call.
    const std::vector<ElementGroup> &groups(const WeightedSide &side,
                                            const std::vector<RuleLimits> &limits);

    /// The same for TensorPairs. A selection serves only one of the two.
    TensorGroup *tensor_groups(const std::vector<TensorElement> &all);

    /// Where in the list a shape function of the e-th selected element is, or Side::no_dof.
    unsigned int position(const std::size_t e, const unsigned int shape) const
    {
      return positions[e * stride + shape];
    }

    std::vector<unsigned int> elements;
    /// Whether the e-th element is simply the e-th of the list.
    bool one_to_one = true;

  private:
    std::vector<unsigned int> list;
    std::vector<unsigned int> positions;
    std::size_t stride = 1;
    /// For each element of the side, its place in `elements`; no_dof between calls.
    std::vector<unsigned int> place;
    std::vector<ElementGroup> gathered;
    std::vector<TensorGroup> tensors;
    bool is_gathered = false;
  };
} // namespace nearbem::internal
