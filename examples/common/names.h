#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace examples
{
  /// In lower case and without spaces, underscores and hyphens, so that spellings compare equal.
  std::string name_key(std::string_view name);

  /// The one of @p names that @p name is a likely misspelling of, or else an empty string.
  std::string nearest_name(std::string_view name, const std::vector<std::string> &names);

  /// About so many bytes, with the last UTF-8 character whole.
  std::string_view shortened(std::string_view text, std::size_t size);

  /// For messages: in quotes, and cut short if it is long.
  std::string in_quotes(std::string_view text);

  /// For messages: "FILE, line N: ".
  std::string file_and_line(const std::string &file_name, std::size_t line);
} // namespace examples
