#pragma once

#include "common/bad_input.h"

#include <string>

/// Checks that an expression throws a BadInput whose message has the given part.
#define CHECK_REFUSED(expression, part)                                                            \
  do                                                                                               \
  {                                                                                                \
    std::string refusal = "(accepted)";                                                            \
    try                                                                                            \
    {                                                                                              \
      static_cast<void>(expression);                                                               \
    }                                                                                              \
    catch (const examples::BadInput &error)                                                        \
    {                                                                                              \
      refusal = error.what();                                                                      \
    }                                                                                              \
    BOOST_TEST(refusal.find(part) != std::string::npos, refusal << " lacks: " << (part));          \
  } while (false)
