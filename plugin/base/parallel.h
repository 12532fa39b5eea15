// A threaded loop whose body may throw. WorkStream would abort the program.
#pragma once

#include <cstddef>
#include <functional>

namespace nearbem::internal
{
  /// The number of threads that dealii::MultithreadInfo allows.
  unsigned int n_workers();

  /// Calls body(item, worker) for each item below n_items. No two calls with the same worker,
  /// which is below n_workers(), overlap. After an exception no further item is begun, and the
  /// exception is thrown again in the caller's thread.
  void parallel_for(std::size_t n_items,
                    const std::function<void(std::size_t, unsigned int)> &body);
} // namespace nearbem::internal
