#include "common/command_line.h"

#include "refusal.h"

#include <boost/test/unit_test.hpp>

#include <algorithm>

BOOST_AUTO_TEST_SUITE(text_command_line)

static examples::CommandLine split_words(std::vector<std::string> words)
{
  words.insert(words.begin(), "program");
  std::vector<char *> argv(words.size());
  std::transform(words.begin(), words.end(), argv.begin(),
                 [](std::string &word) { return word.data(); });
  return examples::split_command_line(static_cast<int>(argv.size()), argv.data(), {"source"},
                                      {"verify"});
}

BOOST_AUTO_TEST_CASE(flags_and_files)
{
  const auto command = split_words(
      {"--source", "-1,0,0", "--verify", "a", "--source=b=c", "--verify=no", "-h", "--", "--b"});
  const decltype(command.options) expected = {{"source", "-1,0,0"},
                                              {"verify", "true"},
                                              {"source", "b=c"},
                                              {"verify", "no"},
                                              {"help", "true"}};
  BOOST_TEST((command.options == expected));
  BOOST_TEST((command.positional == std::vector<std::string>{"a", "--b"}));
}

BOOST_AUTO_TEST_CASE(mistakes_are_named)
{
  CHECK_REFUSED(split_words({"--sorce=1"}), "Did you mean --source?");
  CHECK_REFUSED(split_words({"-verify"}), "Did you mean --verify?");
  CHECK_REFUSED(split_words({"--source"}), "--source needs a value");
  CHECK_REFUSED(split_words({"--source", "--verify"}), "--source needs a value");
}

BOOST_AUTO_TEST_SUITE_END()
