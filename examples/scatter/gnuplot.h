// gnuplot, run as a program and without a shell.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace examples
{
  /// In a folder. Returns whether it succeeded.
  bool run_gnuplot(const std::filesystem::path &folder, std::vector<std::string> arguments);
} // namespace examples
