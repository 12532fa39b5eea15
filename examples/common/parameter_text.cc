#include "common/parameter_text.h"

#include "common/bad_input.h"
#include "common/names.h"
#include "common/text_file.h"

#include <algorithm>

namespace examples
{
  namespace
  {
    using KnownNames = std::vector<std::string>;

    struct ParameterEntry
    {
      std::string name;
      std::string value;
      std::size_t line;
    };

    std::string first_word(const std::string_view text)
    {
      return lower_case(text.substr(0, text.find_first_of(" :")));
    }

    std::string_view before_comment(const std::string_view text)
    {
      return trimmed(text.substr(0, text.find('#')));
    }

    std::string_view without_semicolon(const std::string_view text)
    {
      return ends_with(text, ";") ? trimmed(text.substr(0, text.size() - 1)) : text;
    }

    std::string entry_value(std::string_view text, const std::string &place)
    {
      text = without_semicolon(trimmed(text));
      using Pair = std::pair<std::string_view, std::string_view>;
      for (const auto &[open, close] : {Pair("\"", "\""), Pair("'", "'"), Pair("\u201c", "\u201d"),
                                        Pair("\u2018", "\u2019"), Pair("\u201e", "\u201c")})
        if (starts_with(text, open))
        {
          const std::size_t end = text.find(close, open.size());
          if (end == std::string_view::npos)
            throw BadInput(place + "the quote in " + in_quotes(text) +
                           " is not closed. A # starts a comment, even in quotes.");
          if (end + close.size() == text.size())
            text = trimmed(text.substr(open.size(), end - open.size()));
          break;
        }
      // ParameterHandler would join the next line to it.
      if (ends_with(text, "\\"))
        throw BadInput(place + "a value cannot end with a backslash.");
      return std::string(text);
    }

    /// Whether a line without = is more likely a mistyped entry than a title.
    bool resembles_entry(const std::string_view line, const KnownNames &names)
    {
      if (first_word(line) == "set")
        return true;
      const std::size_t value =
          std::min({line.find(':'), line.find_first_of("0123456789"), line.rfind(' ')});
      return !nearest_name(line.substr(0, value), names).empty();
    }

    std::string entry_name(std::string_view text, const KnownNames &names, const std::string &place)
    {
      text = trimmed(text);
      if (first_word(text) == "set")
        text = trimmed(text.substr(3));
      const std::string key = name_key(text);
      for (const std::string &name : names)
        if (name_key(name) == key)
          return name;
      const std::string nearest = nearest_name(text, names);
      throw BadInput(place + "there is no parameter " + in_quotes(text) + ". " +
                     (nearest.empty() ? "--help lists them; a comment begins with #."
                                      : "Did you mean " + in_quotes(nearest) + '?'));
    }

    /// Takes a line, without its comment, and those that a backslash joins to it.
    std::string take_statement(std::string_view &text, std::size_t &n_lines)
    {
      std::string statement(before_comment(take_line(text)));
      ++n_lines;
      if (starts_with(statement, "//") || starts_with(statement, ";") ||
          starts_with(statement, "%"))
        return {};
      while (ends_with(statement, "\\") && !text.empty())
      {
        std::string_view rest = text;
        const std::string_view next = before_comment(take_line(rest));
        // A Windows folder name must not swallow the entry below it. A list's items have = too.
        if (contains(next, '=') && !starts_with(next, "|") &&
            !ends_with(trimmed(std::string_view(statement).substr(0, statement.size() - 1)), "|"))
          break;
        statement.pop_back();
        statement += next;
        text = rest;
        ++n_lines;
      }
      return with_plain_spaces(statement);
    }

    std::vector<ParameterEntry>
    parameter_entries(std::string_view text, const std::string &file_name, const KnownNames &names)
    {
      std::vector<ParameterEntry> entries;
      bool has_title = false;
      for (std::size_t n_lines = 0; !text.empty();)
      {
        const std::size_t line = n_lines + 1;
        const std::string statement = take_statement(text, n_lines);
        if (statement.empty())
          continue;
        const std::string place = file_and_line(file_name, line);
        const std::size_t equals = statement.find('=');
        // A rule of = signs may underline a title.
        if (equals == std::string::npos || statement.find_first_not_of('=') == std::string::npos)
        {
          const std::string word = first_word(statement);
          if (word == "include" || word == "subsection")
            throw BadInput(place + in_quotes(word) +
                           " is not supported. Give all entries in one flat list.");
          if (!entries.empty() || resembles_entry(statement, names))
            throw BadInput(place + in_quotes(statement) +
                           " is not of the form \"set name = value\". A comment begins with #.");
          has_title = true;
          continue;
        }

        const std::string_view view = statement;
        std::string name = entry_name(view.substr(0, equals), names, place);
        for (const ParameterEntry &entry : entries)
          if (entry.name == name)
            throw BadInput(place + in_quotes(name) + " is already set in line " +
                           std::to_string(entry.line) + '.');
        entries.push_back({std::move(name), entry_value(view.substr(equals + 1), place), line});
      }
      if (has_title && entries.empty())
        throw BadInput(
            file_name +
            ": this is not a parameter file, as no line has the form \"set name = value\".");
      return entries;
    }
  } // namespace

  std::string normalised_parameters(const std::string &text,
                                    const std::string &file_name,
                                    const std::vector<std::string> &names)
  {
    std::string result;
    std::size_t line = 1;
    for (const ParameterEntry &entry : parameter_entries(text, file_name, names))
    {
      result.append(entry.line - line, '\n');
      result.append("set ").append(entry.name).append(" = ").append(entry.value).append("\n");
      line = entry.line + 1;
    }
    return result;
  }

  std::map<std::string, std::size_t> parameter_lines(const std::string &text,
                                                     const std::string &file_name,
                                                     const std::vector<std::string> &names)
  {
    std::map<std::string, std::size_t> lines;
    for (const ParameterEntry &entry : parameter_entries(text, file_name, names))
      lines[entry.name] = entry.line;
    return lines;
  }
} // namespace examples
