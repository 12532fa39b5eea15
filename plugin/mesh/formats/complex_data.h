// Which arrays of a file make up a complex velocity.
#pragma once

#include "mesh/file_mesh.h"

namespace nearbem::internal
{
  struct ComplexData
  {
    /// By its name, or if that is empty the one that is called a velocity. Throws MeshFault.
    ComplexData(const std::vector<DataArray> &arrays, const std::string &name);

    bool on_nodes = true;
    /// 1 or 3.
    unsigned int n_components = 1;
    /// By the number of the node or the cell.
    std::map<std::int64_t, std::array<Complex, 3>> values;
  };
} // namespace nearbem::internal
