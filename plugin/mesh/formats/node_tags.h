// Nodes that a file numbers as it likes.
#pragma once

#include "mesh/formats/scanner.h"

#include <unordered_map>
#include <vector>

namespace nearbem::internal
{
  class NodeTags
  {
  public:
    /// Tags are declared in the order in which their vertices are stored.
    void read_new(Scanner &in, const NumberType type = int32_type)
    {
      const std::int64_t tag = in.integer(type);
      if (!indices.try_emplace(tag, static_cast<unsigned int>(indices.size())).second)
        in.fail("Node ", tag, " is defined twice.");
    }

    /// Reads the tags of a cell's nodes and returns the indices of their vertices.
    std::vector<unsigned int>
    read_cell(Scanner &in, const unsigned int n_nodes, const NumberType type = int32_type) const
    {
      std::vector<unsigned int> nodes(n_nodes);
      for (unsigned int &node : nodes)
      {
        const std::int64_t tag = in.integer(type);
        const auto found = indices.find(tag);
        if (found == indices.end())
          in.fail("A cell uses node ", tag, ", which is not defined.");
        node = found->second;
      }
      return nodes;
    }

  private:
    std::unordered_map<std::int64_t, unsigned int> indices;
  };
} // namespace nearbem::internal
