// Pieces of messages.
#pragma once

#include <sstream>
#include <string>

namespace nearbem::internal
{
  template <typename... Parts>
  std::string text(const Parts &...parts)
  {
    std::ostringstream out;
    (out << ... << parts);
    return out.str();
  }

  inline std::string coordinates(const double x, const double y, const double z)
  {
    std::ostringstream out;
    out.precision(9);
    out << '(' << x << ", " << y << ", " << z << ')';
    return out.str();
  }

  /// For anything with three coordinates in brackets.
  template <typename Point>
  std::string coordinates(const Point &p)
  {
    return coordinates(p[0], p[1], p[2]);
  }
} // namespace nearbem::internal
