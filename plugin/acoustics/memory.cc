#include "acoustics/memory.h"

#include "base/kernels/system_memory.h"
#include "base/text.h"

#include <algorithm>
#include <cmath>
#include <iomanip>

#include <sys/resource.h>
#include <unistd.h>

namespace nearbem::internal
{
  namespace
  {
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
    const auto installed =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    double bytes = free_memory("", installed) / processes_on_machine(processes);
    rlimit limit{};
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur) - used_address_space(""));
    return -processes.max(-bytes);
  }

  std::string describe_bytes(const double bytes)
  {
    return bytes < 0x1p30 ? text(std::ceil(bytes / 0x1p20), " MiB")
                          : text(std::fixed, std::setprecision(1), bytes / 0x1p30, " GiB");
  }
} // namespace nearbem::internal
