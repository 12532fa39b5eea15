// The test program's operator new counts its calls.
#include "support/cases.h"
#include "support/potentials.h"

#include <boost/test/unit_test.hpp>

namespace
{
  thread_local std::size_t n_allocations = 0;

  void *counted(const std::size_t size, const std::size_t alignment)
  {
    ++n_allocations;
    void *memory = nullptr;
    if (posix_memalign(&memory, std::max(alignment, alignof(std::max_align_t)),
                       std::max<std::size_t>(size, 1)) != 0)
      throw std::bad_alloc();
    return memory;
  }
} // namespace

// The address sanitizer has operators of its own, and would take these for a mismatch.
#ifndef __SANITIZE_ADDRESS__
[[gnu::noinline]] void *operator new(const std::size_t size) { return counted(size, 1); }
[[gnu::noinline]] void *operator new(const std::size_t size, const std::align_val_t alignment)
{
  return counted(size, static_cast<std::size_t>(alignment));
}
[[gnu::noinline]] void operator delete(void *memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void *memory, std::size_t /*size*/) noexcept
{
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void *memory, std::align_val_t /*alignment*/) noexcept
{
  std::free(memory);
}
#endif

BOOST_AUTO_TEST_SUITE(allocation)

BOOST_AUTO_TEST_CASE(none_for_a_pair_once_the_buffers_have_grown)
{
  using namespace testing;
  std::free(counted(1, 1));
  BOOST_TEST(n_allocations > 0U);
  for (const bool curved : {false, true})
    for (const double k : {1., 30.})
    {
      const Space space(curved ? quad_sphere(2) : icosphere(1), 1, true, curved ? 2 : 1);
      std::vector<Point> points = space.support_points();
      for (Point &point : points)
        point *= 1.001;
      nearbem::PotentialValues values(*space.mapping, *space.fe, k, all_flags, 1e-8);
      values.reinit(space.dofs.begin_active());
      const auto work = [&] {
        values.evaluate(points);
        for (const Point &point : points)
          values.evaluate(point);
      };
      work();
      const std::size_t before = n_allocations;
      work();
      const std::size_t after = n_allocations;
      BOOST_TEST(after == before);
    }
}

BOOST_AUTO_TEST_SUITE_END()
