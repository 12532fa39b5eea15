#include "acoustics/memory.h"

#include "base/text.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iomanip>

#include <sys/resource.h>
#include <unistd.h>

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

    double free_on_machine()
    {
      const auto installed =
          static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
      double bytes = 1024 * number_in("/proc/meminfo", "MemAvailable:", installed / 1024);

      // Batch systems and containers set their limits on this process's group or on one above it.
      std::ifstream groups("/proc/self/cgroup");
      for (std::string line; std::getline(groups, line);)
        if (line.rfind("0::", 0) == 0)
          for (std::string group = line.substr(3) + '/'; !group.empty(); group.pop_back())
            if (const std::string folder = "/sys/fs/cgroup" + group; group.back() == '/')
              bytes = std::min(bytes, number_in(folder + "memory.max", "", HUGE_VAL) -
                                          number_in(folder + "memory.stat", "anon", 0));
      return std::min(bytes,
                      number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", HUGE_VAL));
    }

    int processes_on_machine(const Processes &processes)
    {
      int count = 1;
      MPI_Comm local = MPI_COMM_NULL;
      if (processes.size > 1 && MPI_Comm_split_type(processes.communicator, MPI_COMM_TYPE_SHARED, 0,
                                                    MPI_INFO_NULL, &local) == MPI_SUCCESS)
      {
        MPI_Comm_size(local, &count);
        MPI_Comm_free(&local);
      }
      return count;
    }
  } // namespace

  double available_memory(const Processes &processes)
  {
    double bytes = free_on_machine() / processes_on_machine(processes);
    rlimit limit{};
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur) -
                                  1024 * number_in("/proc/self/status", "VmSize:", 0));
    return -processes.max(-bytes);
  }

  std::string describe_bytes(const double bytes)
  {
    return bytes < 0x1p30 ? text(std::ceil(bytes / 0x1p20), " MiB")
                          : text(std::fixed, std::setprecision(1), bytes / 0x1p30, " GiB");
  }
} // namespace nearbem::internal
