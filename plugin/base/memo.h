// Results that are kept, so that they are computed once.
#pragma once

#include <mutex>
#include <vector>

namespace nearbem::internal
{
  /// Threads may share it. It holds no lock while it computes, because a thread that waits for its
  /// tasks may take up another that asks too.
  template <typename Value>
  class Memo
  {
  public:
    template <typename Compute>
    Value get(const std::vector<double> &key, const Compute &compute)
    {
      std::unique_lock<std::mutex> lock(mutex);
      for (const auto &[known, value] : entries)
        if (known == key)
          return value;
      lock.unlock();
      Value value = compute();
      lock.lock();
      if (entries.size() < capacity)
        entries.emplace_back(key, value);
      return value;
    }

  private:
    static constexpr std::size_t capacity = 1000;

    std::mutex mutex;
    std::vector<std::pair<std::vector<double>, Value>> entries;
  };
} // namespace nearbem::internal
