// Numbers and names in messages.
#pragma once

#include <algorithm>
#include <sstream>
#include <string>

namespace examples
{
  inline std::string short_number(const double x, const int digits = 6)
  {
    std::ostringstream out;
    out.precision(digits);
    out << x;
    return out.str();
  }

  /// A name from a file may hold line breaks or a terminal's control codes.
  inline std::string printable(std::string name)
  {
    std::replace_if(
        name.begin(), name.end(), [](const unsigned char c) { return c < 0x20 || c == 0x7f; }, '?');
    return name;
  }
} // namespace examples
