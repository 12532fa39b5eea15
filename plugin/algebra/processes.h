// The processes that share a matrix. With one process no MPI function is called, so MPI need not
// have been initialised.
#pragma once

#include <nearbem/communicator.h>

#include <functional>
#include <vector>

namespace nearbem::internal
{
  class Processes
  {
  public:
    explicit Processes(MPI_Comm communicator);

    /// Runs `work`, which must not communicate. If it throws on any process, all of them throw.
    void together(const std::function<void()> &work) const;

    double sum(double value) const;
    double max(double value) const;
    void sum(double *values, std::size_t count) const;

    /// Process p has filled the values from offsets[p] to offsets[p + 1]. Afterwards all have all.
    void share(double *values, const std::vector<int> &offsets) const;

    MPI_Comm communicator;
    unsigned int rank = 0;
    unsigned int size = 1;
  };
} // namespace nearbem::internal
