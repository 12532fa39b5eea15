// Lets several threads solve at once. Only trilinos.cc includes it.
#pragma once

#include <Teuchos_StackedTimer.hpp>
#include <Teuchos_TimeMonitor.hpp>

#include <functional>
#include <mutex>

namespace nearbem::internal
{
  /// A thread's turn to be in Trilinos, whose timers, reference counts and scratch space are
  /// global.
  class TrilinosTurn
  {
  public:
    /// Collective solves take no turn: two processes might give theirs to different solves, and
    /// wait for each other for ever.
    explicit TrilinosTurn(const bool needed)
      : needed(needed)
    {
      take();
    }
    TrilinosTurn(const TrilinosTurn &) = delete;
    TrilinosTurn &operator=(const TrilinosTurn &) = delete;
    ~TrilinosTurn() { give_up(); }

    /// All work that may wait for tasks goes through this, because a thread that waits runs other
    /// tasks, which may be solves. It also lets the products of several solves overlap.
    void without(const std::function<void()> &work)
    {
      give_up();
      try
      {
        work();
      }
      catch (...)
      {
        take();
        throw;
      }
      take();
    }

  private:
    void take()
    {
      if (!needed)
        return;
      mutex.lock();
      // The timers of solves that take turns do not nest, as the program's stacked timer demands.
      stacked_timer = Teuchos::TimeMonitor::getStackedTimer();
      Teuchos::TimeMonitor::setStackedTimer(Teuchos::null);
    }

    void give_up()
    {
      if (!needed)
        return;
      Teuchos::TimeMonitor::setStackedTimer(stacked_timer);
      stacked_timer = Teuchos::null;
      mutex.unlock();
    }

    static inline std::mutex mutex;
    bool needed;
    Teuchos::RCP<Teuchos::StackedTimer> stacked_timer;
  };
} // namespace nearbem::internal
