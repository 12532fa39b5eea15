#include "common/command_line.h"

#include "common/bad_input.h"
#include "common/names.h"
#include "common/text_file.h"

#include <algorithm>

namespace examples
{
  CommandLine split_command_line(const int argc,
                                 char **argv,
                                 const std::vector<std::string> &with_value,
                                 const std::vector<std::string> &switches)
  {
    std::vector<std::string> names = with_value;
    names.insert(names.end(), switches.begin(), switches.end());
    names.emplace_back("help");

    CommandLine result;
    for (int i = 1; i < argc; ++i)
    {
      const std::string_view word = std::string_view(argv[i]) == "-h" ? "--help" : argv[i];
      if (word == "--")
      {
        result.positional.insert(result.positional.end(), argv + i + 1, argv + argc);
        break;
      }
      if (word.size() < 2 || word[0] != '-')
      {
        result.positional.emplace_back(word);
        continue;
      }

      const std::string_view flag = word.substr(0, word.find('='));
      const std::string name(starts_with(flag, "--") ? flag.substr(2) : "");
      if (std::find(names.begin(), names.end(), name) == names.end())
      {
        const std::string nearest = nearest_name(flag, names);
        throw BadInput(
            "there is no flag " + in_quotes(flag) + ". " +
            (nearest.empty() ? "--help lists them." : "Did you mean --" + nearest + '?'));
      }
      if (flag.size() < word.size())
        result.options.emplace_back(name, word.substr(flag.size() + 1));
      else if (std::find(with_value.begin(), with_value.end(), name) == with_value.end())
        result.options.emplace_back(name, "true");
      else if (i + 1 < argc && !starts_with(argv[i + 1], "--"))
        result.options.emplace_back(name, argv[++i]);
      else
        throw BadInput("--" + name + " needs a value.");
    }
    return result;
  }
} // namespace examples
