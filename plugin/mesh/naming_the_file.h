// Where a MeshFault becomes the exception that users catch.
#pragma once

#include <nearbem/exceptions.h>

#include "mesh/fault.h"

namespace nearbem::internal
{
  template <typename Read>
  auto naming_the_file(const std::string &file, const Read &read) -> decltype(read())
  {
    std::string message;
    try
    {
      return read();
    }
    catch (const MeshFault &fault)
    {
      message = text(file, fault.place.empty() ? "" : ", ", fault.place, ": ", fault.what());
    }
    AssertThrow(false, ExcInvalidMesh(message));
    return {};
  }
} // namespace nearbem::internal
