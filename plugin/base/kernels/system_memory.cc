#include "base/kernels/system_memory.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>

namespace nearbem::internal
{
  namespace
  {
    /// The number after the word `key` in a file, or its first number if `key` is empty.
    double number_in(const std::string &path, const std::string &key, const double otherwise)
    {
      std::ifstream file(path);
      for (std::string word; word != key && file >> word;)
        ;
      double number = 0;
      return file >> number ? number : otherwise;
    }

    /// The names that differ between the two versions of control groups.
    struct GroupFiles
    {
      const char *mount, *limit, *usage, *anonymous, *shared;
    };
    constexpr GroupFiles version_1{"/sys/fs/cgroup/memory", "memory.limit_in_bytes",
                                   "memory.usage_in_bytes", "total_rss", "total_shmem"};
    constexpr GroupFiles version_2{"/sys/fs/cgroup", "memory.max", "memory.current", "anon",
                                   "shmem"};

    /// Batch systems and containers set their limits on a process's group or on one above it.
    double left_in_groups(const std::string &root, const GroupFiles &files, const std::string &own)
    {
      const std::string mount = root + files.mount;
      double bytes = HUGE_VAL;
      for (std::string group = own + '/'; !group.empty(); group.pop_back())
        if (group.back() == '/')
        {
          const std::string folder = mount + group;
          // The whole usage is the second choice, since it counts cached files, which give way.
          const double used = number_in(folder + "memory.stat", files.anonymous,
                                        number_in(folder + files.usage, "", 0)) +
                              number_in(folder + "memory.stat", files.shared, 0);
          bytes = std::min(bytes, number_in(folder + files.limit, "", HUGE_VAL) - used);
        }
      return bytes;
    }
  } // namespace

  double free_memory(const std::string &root, const double installed)
  {
    double bytes = 1024 * number_in(root + "/proc/meminfo", "MemAvailable:", installed / 1024);

    // A line is "number:controllers:group", and has no controllers in version 2.
    std::ifstream lines(root + "/proc/self/cgroup");
    for (std::string line; std::getline(lines, line);)
    {
      std::istringstream fields(line.substr(line.find(':') + 1));
      std::string controllers;
      std::string group;
      std::getline(std::getline(fields, controllers, ':'), group);
      if (controllers.empty())
        bytes = std::min(bytes, left_in_groups(root, version_2, group));
      else if ((',' + controllers + ',').find(",memory,") != std::string::npos)
        bytes = std::min(bytes, left_in_groups(root, version_1, group));
    }
    return std::max(bytes, 0.);
  }

  double used_address_space(const std::string &root)
  {
    return 1024 * number_in(root + "/proc/self/status", "VmSize:", 0);
  }
} // namespace nearbem::internal
