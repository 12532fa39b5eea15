// From the text of an entry to numbers and choices. What does not fit is refused, with its place.
#pragma once

#include "common/numbers.h"
#include "common/printing.h"
#include "common/text_file.h"
#include "scatter/options.h"

#include <cmath>

namespace examples
{
  using Value = Options::Value;

  inline Value part(const Value &value, const std::size_t from, const std::size_t to)
  {
    return {std::string(trimmed(std::string_view(value.text).substr(from, to - from))), value.place,
            value.from_file};
  }

  /// The parts before and after the last `separator`. Without one the second is empty.
  inline std::pair<Value, Value> split(const Value &value, const char separator)
  {
    const std::size_t at = std::min(value.text.rfind(separator), value.text.size());
    return {part(value, 0, at),
            part(value, std::min(at + 1, value.text.size()), value.text.size())};
  }

  inline double number(const Value &value) { return value.as(parse_number); }

  inline double number_in(const Value &value, const double from, const double to)
  {
    const double x = number(value);
    if (x < from || x > to)
      value.refuse("is outside the range from " + short_number(from) + " to " + short_number(to) +
                   '.');
    return x;
  }

  inline double positive(const Value &value)
  {
    if (number(value) <= 0)
      value.refuse("must be above zero.");
    return number(value);
  }

  inline unsigned int whole_number(const Value &value, const double from, const double to)
  {
    const double x = number_in(value, from, to);
    if (x != std::floor(x))
      value.refuse("is not a whole number.");
    return static_cast<unsigned int>(x);
  }

  inline unsigned int choice(const Value &value, const std::vector<std::string> &words)
  {
    std::string listed;
    for (unsigned int i = 0; i < words.size(); ++i)
    {
      if (lower_case(value.text) == words[i])
        return i;
      listed += (i == 0 ? "" : ", ") + words[i];
    }
    value.refuse("is none of " + listed + '.');
  }

  inline bool is_on(const Value &value)
  {
    return choice(value, {"false", "true", "no", "yes", "off", "on", "0", "1"}) % 2 == 1;
  }

  inline std::pair<unsigned int, double> coordinate_plane(const Value &value)
  {
    const auto [axis, position] = split(value, '=');
    if (position.text.empty())
      value.refuse("is not a plane such as z=0.");
    return {choice(axis, {"x", "y", "z"}), number(position)};
  }

} // namespace examples
