#pragma once

#include <string>
#include <utility>
#include <vector>

namespace examples
{
  struct CommandLine
  {
    /// Names, without the dashes, and values, in the order given. A name may be repeated.
    std::vector<std::pair<std::string, std::string>> options;
    std::vector<std::string> positional;
  };

  /**
   * Splits `--name value`, `--name=value` and `--switch`, whose value is "true". `-h` and `--help`
   * are always the switch "help", and all that follows `--` is positional. A value may begin with
   * one minus. An unknown flag or a missing value throws BadInput.
   */
  CommandLine split_command_line(int argc,
                                 char **argv,
                                 const std::vector<std::string> &with_value,
                                 const std::vector<std::string> &switches);
} // namespace examples
