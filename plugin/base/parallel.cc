#include "base/parallel.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/thread_management.h>

#include <atomic>

namespace nearbem::internal
{
  unsigned int n_workers() { return dealii::MultithreadInfo::n_threads(); }

  void parallel_for(const std::size_t n_items,
                    const std::function<void(std::size_t, unsigned int)> &body)
  {
    const auto n = static_cast<unsigned int>(std::min<std::size_t>(n_workers(), n_items));
    std::atomic<std::size_t> next{0};
    std::vector<std::exception_ptr> errors(n);
    const auto work = [&](const unsigned int worker) {
      try
      {
        for (std::size_t item = next++; item < n_items; item = next++)
          body(item, worker);
      }
      catch (...)
      {
        errors[worker] = std::current_exception();
        next = n_items;
      }
    };

    dealii::Threads::TaskGroup<void> tasks;
    for (unsigned int worker = 1; worker < n; ++worker)
      tasks += dealii::Threads::new_task([&work, worker] { work(worker); });
    if (n > 0)
      work(0);
    tasks.join_all();
    for (const std::exception_ptr &error : errors)
      if (error)
        std::rethrow_exception(error);
  }
} // namespace nearbem::internal
