#include "common/table_header.h"

#include "common/bad_input.h"
#include "common/fields.h"
#include "common/names.h"
#include "common/text_file.h"

#include <algorithm>

namespace examples
{
  TableHeader::TableHeader(const std::string_view line,
                           const char separator,
                           std::vector<std::string> columns)
    : mark(separator)
    , wanted(std::move(columns))
  {
    const Fields fields = split_fields(line, separator);
    for (const std::string_view field : fields.values)
    {
      const std::size_t bracket = std::min(field.find_first_of("(["), field.size());
      // Between spaces, a unit is a field of its own.
      if (separator == ' ' && bracket == 0 && !units.empty())
        units.back() += field;
      else
      {
        keys.push_back(name_key(field.substr(0, bracket)));
        units.emplace_back(field.substr(bracket));
      }
    }
  }

  std::size_t TableHeader::position(const std::string &column) const
  {
    return static_cast<std::size_t>(std::find(keys.begin(), keys.end(), name_key(column)) -
                                    keys.begin());
  }

  std::size_t TableHeader::n_found() const
  {
    return static_cast<std::size_t>(
        std::count_if(wanted.begin(), wanted.end(),
                      [this](const std::string &column) { return position(column) < width(); }));
  }

  std::string TableHeader::first_missing() const
  {
    for (const std::string &column : wanted)
      if (position(column) == width())
        return column;
    return {};
  }

  std::vector<std::size_t> TableHeader::checked_positions(const std::string &place) const
  {
    std::vector<std::size_t> positions;
    for (const std::string &column : wanted)
    {
      const std::size_t i = position(column);
      if (std::count(keys.begin(), keys.end(), keys.at(i)) > 1)
        throw BadInput(place + "there is more than one column " + in_quotes(column) + '.');
      if (!units[i].empty() && !is_metre(units[i]))
        throw BadInput(place + "column " + in_quotes(column) + " has the unit " +
                       in_quotes(units[i]) +
                       ", but input is in metres. Convert the values, and write (m) or no unit.");
      positions.push_back(i);
    }
    return positions;
  }

  std::optional<TableHeader> find_header(const std::string_view line,
                                         const std::string_view separators,
                                         const std::vector<std::string> &columns)
  {
    for (const char separator : separators)
      if (TableHeader header(line, separator, columns); header.n_found() == columns.size())
        return header;
    return std::nullopt;
  }

  bool is_metre(const std::string_view unit)
  {
    std::string key = name_key(unit);
    key.erase(
        std::remove_if(key.begin(), key.end(), [](const char c) { return contains("()[]", c); }),
        key.end());
    return key == "m" || key == "metre" || key == "metres" || key == "meter" || key == "meters";
  }
} // namespace examples
