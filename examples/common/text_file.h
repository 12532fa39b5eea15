#pragma once

#include <string>
#include <string_view>

namespace examples
{
  /// The contents of a file or a pipe, decoded by decode_text(). Throws BadInput if unreadable.
  std::string read_text_file(const std::string &path);

  /**
   * UTF-8 with LF line ends, from UTF-8, UTF-16 or UTF-32 with any line ends. Other text is read
   * as Windows-1252, which leaves the ASCII in any code page intact. Binary data throw BadInput.
   */
  std::string decode_text(std::string bytes, const std::string &file_name);

  /// Without the white space at either end, no-break and zero-width spaces included.
  std::string_view trimmed(std::string_view text);

  /// With tabs and Unicode's other spaces replaced by plain ones.
  std::string with_plain_spaces(std::string_view text);

  /// With the ASCII letters in lower case, whatever the locale.
  std::string lower_case(std::string_view text);

  /// Removes the first line from @p text and returns it, without its line end.
  std::string_view take_line(std::string_view &text);

  inline bool starts_with(const std::string_view text, const std::string_view start)
  {
    return text.substr(0, start.size()) == start;
  }

  inline bool ends_with(const std::string_view text, const std::string_view end)
  {
    return text.size() >= end.size() && text.substr(text.size() - end.size()) == end;
  }

  inline bool contains(const std::string_view text, const char c)
  {
    return text.find(c) != std::string_view::npos;
  }

  inline bool is_digit(const char c) { return c >= '0' && c <= '9'; }
} // namespace examples
