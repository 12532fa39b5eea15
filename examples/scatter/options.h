// The entries of nearbem-scatter, as text, from a parameter file and from flags.
#pragma once

#include "common/bad_input.h"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace examples
{
  class Options
  {
  public:
    /// A piece of text and where it came from.
    struct Value
    {
      /// Calls parse(text), and adds the place to any BadInput.
      template <typename Parse>
      auto as(const Parse &parse) const
      {
        try
        {
          return parse(text);
        }
        catch (const BadInput &error)
        {
          throw BadInput(place + ": " + error.what());
        }
      }

      [[noreturn]] void refuse(const std::string &why) const
      {
        throw BadInput(place + ": '" + text + "' " + why);
      }

      std::string text;
      std::string place;
      bool from_file = false;
    };

    /// Returns nothing if it has printed the help or the parameters, as was asked.
    static std::optional<Options> parse(int argc, char **argv, std::ostream &out);

    bool has(const std::string &name) const { return !all(name).empty(); }

    /// Of an entry that has a value or a default.
    const Value &operator[](const std::string &name) const { return values.at(name).back(); }

    /// Of an entry that is a list: the file's items, then the flags'.
    const std::vector<Value> &all(const std::string &name) const { return values.at(name); }

    /// A relative path in a parameter file starts from that file's folder, if it is found there.
    std::string input_path(const Value &value) const;

  private:
    void read_file(const std::string &path);

    std::map<std::string, std::vector<Value>> values;
    std::string parameter_file;
  };
} // namespace examples
