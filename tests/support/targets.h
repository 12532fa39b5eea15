// Running a test with each instruction set that the machine has.
#pragma once

#include <boost/test/unit_test.hpp>
#include <hwy/highway.h>

namespace testing
{
  template <typename Test>
  void on_every_target(const Test &test)
  {
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets())
    {
      hwy::SetSupportedTargetsForTest(target);
      BOOST_TEST_CONTEXT(hwy::TargetName(target)) { test(); }
    }
    hwy::SetSupportedTargetsForTest(0);
  }
} // namespace testing
