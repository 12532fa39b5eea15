// The keywords of an Abaqus input file, each with its lines of data.
#pragma once

#include "mesh/formats/scanner.h"

#include <map>

namespace nearbem::internal
{
  struct AbaqusBlock
  {
    bool has(const std::string &parameter) const { return parameters.count(parameter) == 1; }

    std::string_view operator[](const std::string &parameter) const
    {
      return has(parameter) ? parameters.at(parameter) : std::string_view();
    }

    std::string_view line;
    /// This and the names of the parameters are in lower case, and without blanks.
    std::string keyword;
    std::map<std::string, std::string_view> parameters;
    /// The fields of each line. One that ends in a comma has an empty last field.
    std::vector<std::vector<std::string_view>> rows;
  };

  inline std::vector<AbaqusBlock> read_abaqus_blocks(Scanner &in)
  {
    const auto key_of = [](const std::string_view word) {
      std::string key = lower_case(word);
      key.erase(std::remove(key.begin(), key.end(), ' '), key.end());
      return key;
    };
    std::vector<AbaqusBlock> blocks;
    for (bool keyword_goes_on = false; !in.unread().empty();)
    {
      const std::string_view line = stripped(in.line());
      if (line.empty() || line.substr(0, 2) == "**")
        continue;
      std::vector<std::string_view> fields = split_at(line, ',');
      if (line[0] == '*')
      {
        blocks.push_back({line, key_of(fields[0].substr(1)), {}, {}});
        fields.erase(fields.begin());
      }
      else if (blocks.empty())
        in.fail("Expected a keyword but found ", excerpt(line), '.');
      else if (!keyword_goes_on || line.find('=') == std::string_view::npos)
      {
        blocks.back().rows.push_back(std::move(fields));
        keyword_goes_on = false;
        continue;
      }
      for (const std::string_view field : fields)
      {
        const std::vector<std::string_view> sides = split_at(field, '=');
        blocks.back().parameters[key_of(sides[0])] = sides.size() > 1 ? unquoted(sides[1]) : "";
      }
      keyword_goes_on = line.back() == ',';
    }
    return blocks;
  }
} // namespace nearbem::internal
