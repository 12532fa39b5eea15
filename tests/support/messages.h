// What an exception says.
#pragma once

#include <nearbem/exceptions.h>

namespace testing
{
  /// A predicate for BOOST_CHECK_EXCEPTION.
  inline auto mentions(const std::string &words)
  {
    return [words](const nearbem::ExcFailure &error) {
      return error.message().find(words) != std::string::npos;
    };
  }

} // namespace testing
