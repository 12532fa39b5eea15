#pragma once

/// @file
/// Makes `MPI_Comm` and `MPI_COMM_SELF` known in nearbem's namespace with any deal.II. One without
/// MPI has stand-ins for them, which from 9.7 are not global.

#include <nearbem/config.h>

#include <deal.II/base/mpi.h>

#if !defined(DEAL_II_WITH_MPI) && DEAL_II_VERSION_GTE(9, 7, 0)
namespace nearbem
{
  using dealii::MPI_Comm;
  using dealii::MPI_COMM_SELF;
} // namespace nearbem
#endif
