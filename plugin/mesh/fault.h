// How the readers and the repair refuse a mesh, without including deal.II.
#pragma once

#include "base/text.h"
#include "base/vec.h"

#include <stdexcept>

namespace nearbem::internal
{
  /// naming_the_file() adds the file's name and turns this into ExcInvalidMesh.
  struct MeshFault : std::runtime_error
  {
    explicit MeshFault(const std::string &cause, std::string where = {})
      : std::runtime_error(cause)
      , place(std::move(where))
    {}

    /// "line 7", "byte 84", or empty.
    std::string place;
  };

  template <typename... Parts>
  [[noreturn]] void refuse(const Parts &...parts)
  {
    throw MeshFault(text(parts...));
  }

  inline std::string position(const Vec3 &p) { return coordinates(p.x, p.y, p.z); }

  /// "1 cell", "2 cells"
  inline std::string counted(const std::size_t n, const char *one, const char *several)
  {
    return text(n, ' ', n == 1 ? one : several);
  }
} // namespace nearbem::internal
