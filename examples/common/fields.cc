#include "common/fields.h"

#include "common/numbers.h"
#include "common/text_file.h"

#include <algorithm>

namespace examples
{
  namespace
  {
    bool ends_field(const char c, const char separator)
    {
      return c == separator || c == '\n' || (separator == ' ' && c == '\t');
    }

    void skip_padding(std::string_view &text, const char separator)
    {
      while (!text.empty() && (text[0] == ' ' || (text[0] == '\t' && separator != '\t')))
        text.remove_prefix(1);
    }

    /// The position of the quote that closes the one at the start. Doubled quotes are text.
    std::size_t closing_quote(const std::string_view text)
    {
      std::size_t i = text.find(text[0], 1);
      while (i != std::string_view::npos && i + 1 < text.size() && text[i + 1] == text[0])
        i = text.find(text[0], i + 2);
      return i;
    }

    /// Removes a field in quotes from @p text, if one is there, and gives its contents.
    bool take_quoted(std::string_view &text, const char separator, std::string_view &value)
    {
      // A single quote may be an apostrophe, and so never reaches into the next line.
      const std::size_t close =
          closing_quote(text[0] == '"' ? text : text.substr(0, text.find('\n')));
      if (close == std::string_view::npos)
        return false;
      std::string_view rest = text.substr(close + 1);
      if (separator != ' ')
        skip_padding(rest, separator);
      if (!rest.empty() && !ends_field(rest[0], separator))
        return false;
      value = text.substr(1, close - 1);
      text = rest;
      return true;
    }

    /// Removes a field without quotes from @p text, and a comment that follows a number.
    std::string_view take_plain(std::string_view &text, const char separator)
    {
      std::size_t end = 0;
      while (end < text.size() && !ends_field(text[end], separator))
        ++end;
      std::string_view value = text.substr(0, end);
      if (const std::size_t hash = value.find(" #");
          hash != std::string_view::npos && try_number(value.substr(0, hash)))
      {
        value = value.substr(0, hash);
        end = std::min(text.find('\n'), text.size());
      }
      text.remove_prefix(end);
      return value;
    }
  } // namespace

  void Fields::take_from(std::string_view &text, const char separator)
  {
    values.clear();
    n_lines = 1;
    has_open_quote = false;
    for (bool more = true; more;)
    {
      skip_padding(text, separator);
      if (separator == ' ' && (text.empty() || text[0] == '\n' || starts_with(text, "# ")))
      {
        take_line(text);
        break;
      }
      std::string_view value;
      if (!text.empty() && (text[0] == '"' || text[0] == '\'') &&
          take_quoted(text, separator, value))
        n_lines += static_cast<std::size_t>(std::count(value.begin(), value.end(), '\n'));
      else
      {
        has_open_quote = has_open_quote || starts_with(text, "\"");
        value = take_plain(text, separator);
      }
      values.push_back(trimmed(value));
      more = !text.empty() && text[0] != '\n';
      text.remove_prefix(text.empty() ? 0 : 1);
    }
    width = values.size();
    while (!values.empty() && values.back().empty())
      values.pop_back();
  }

  Fields split_fields(std::string_view line, const char separator)
  {
    Fields fields;
    fields.take_from(line, separator);
    return fields;
  }

  bool is_comment(std::string_view line)
  {
    line = trimmed(line);
    if (!starts_with(line, "#"))
      return starts_with(line, "%") || starts_with(line, "//") || starts_with(line, "```");
    // Errors are translated, but all are capitals that end in ! or ?, except for "not available".
    const std::string_view word = line.substr(0, line.find_first_of(",;|\t "));
    const bool is_error =
        word.size() > 3 && contains("!?", word.back()) &&
        std::none_of(word.begin(), word.end(), [](const char c) { return c >= 'a' && c <= 'z'; });
    const bool is_overflow = word.size() >= 3 &&
                             word.find_first_not_of('#') == std::string_view::npos &&
                             word.size() < line.size() && line[word.size()] != ' ';
    return !is_error && !is_overflow && word != "#N/A" && word != "#NV" && word != "#N/D";
  }
} // namespace examples
