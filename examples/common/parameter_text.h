#pragma once

#include <map>
#include <string>
#include <vector>

namespace examples
{
  /**
   * A decoded parameter file without subsections, as `ParameterHandler` wants it: each line is
   * empty or `set NAME = VALUE` with one of @p names, and keeps its number. docs/input-files.md
   * lists what is accepted; anything else throws a BadInput with the file and the line.
   */
  std::string normalised_parameters(const std::string &text,
                                    const std::string &file_name,
                                    const std::vector<std::string> &names);

  /// The line, from 1, of each entry that the file sets.
  std::map<std::string, std::size_t> parameter_lines(const std::string &text,
                                                     const std::string &file_name,
                                                     const std::vector<std::string> &names);
} // namespace examples
