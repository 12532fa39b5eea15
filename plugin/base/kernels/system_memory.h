// What Linux says about memory, in /proc and /sys. `root` is put before those paths.
#pragma once

#include <string>

namespace nearbem::internal
{
  /// The bytes that are free on the machine, within the limits of this process's control groups
  /// of either version. `installed` stands in if the machine does not say what is free.
  double free_memory(const std::string &root, double installed);

  /// The bytes of this process's address space that are taken, or 0 if that is not known.
  double used_address_space(const std::string &root);
} // namespace nearbem::internal
