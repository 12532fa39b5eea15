#include "assembly/selection.h"

#include <nearbem/exceptions.h>

#include "base/text.h"

#include <utility>

namespace nearbem::internal
{
  void Selection::select(const Side &side, const IndexList &dofs)
  {
    if (std::equal(list.begin(), list.end(), dofs.data, dofs.data + dofs.size))
      return;
    list.clear();
    elements.clear();
    positions.clear();
    is_gathered = false;
    stride = side.max_shapes;
    one_to_one = stride == 1;
    place.resize(side.elements.size(), Side::no_dof);

    std::size_t i = 0;
    bool repeated = false;
    for (; i < dofs.size && dofs.data[i] < side.n_dofs() && !repeated; ++i)
    {
      for (unsigned int p = side.first_piece[dofs.data[i]]; p < side.first_piece[dofs.data[i] + 1];
           ++p)
      {
        const auto [element, shape] = side.pieces[p];
        if (place[element] == Side::no_dof)
        {
          place[element] = static_cast<unsigned int>(elements.size());
          elements.push_back(element);
          for (std::size_t s = 0; s < stride; ++s)
            positions.push_back(Side::no_dof);
        }
        unsigned int &position = positions[place[element] * stride + shape];
        repeated = repeated || position != Side::no_dof;
        position = static_cast<unsigned int>(i);
      }
      one_to_one = one_to_one && elements.size() == i + 1;
    }
    for (const unsigned int element : elements)
      place[element] = Side::no_dof;
    AssertThrow(!repeated,
                ExcBadInput(text("The index ", dofs.data[i - 1], " is in a block twice.")));
    AssertThrow(i == dofs.size, ExcBadInput(text("The index ", dofs.data[i],
                                                 " of a block is not below ", side.n_dofs(), '.')));
    list.assign(dofs.data, dofs.data + dofs.size);
  }

  const std::vector<ElementGroup> &Selection::groups(const WeightedSide &side,
                                                     const std::vector<RuleLimits> &limits)
  {
    if (is_gathered)
      return gathered;
    is_gathered = true;
    if (gathered.size() < n_groups_for(elements.size()))
      gathered.resize(n_groups_for(elements.size()));
    const std::vector<Element> &all = side.side->elements;
    for (std::size_t g = 0; g < n_groups_for(elements.size()); ++g)
    {
      unsigned int largest = elements[g * group_size];
      for (std::size_t lane = 0; lane < group_size; ++lane)
      {
        const unsigned int element = elements[std::min(g * group_size + lane, elements.size() - 1)];
        gathered[g].set(lane, all[element], side.weights_of(element));
        largest = all[element].radius > all[largest].radius ? element : largest;
      }
      gathered[g].limits = limits.empty() ? RuleLimits() : limits[largest];
    }
    return gathered;
  }

  TensorGroup *Selection::tensor_groups(const std::vector<TensorElement> &all)
  {
    if (!std::exchange(is_gathered, true))
    {
      tensors.resize(std::max(tensors.size(), n_groups_for(elements.size())));
      for (std::size_t e = 0; e < elements.size(); e += group_size)
        tensors[e / group_size].set(all, &elements[e], elements.size() - e);
    }
    return tensors.data();
  }
} // namespace nearbem::internal
