#pragma once

#include <string_view>
#include <vector>

namespace examples
{
  /// One row of a table, as views of its text.
  struct Fields
  {
    /// Trimmed and unquoted, without the empty ones at the end.
    std::vector<std::string_view> values;

    /// The number of fields, with the empty ones at the end.
    std::size_t width = 0;

    /// Above 1 if a quoted field has line breaks.
    std::size_t n_lines = 1;

    /// Whether a quote is not closed at the end of its field.
    bool has_open_quote = false;

    /// Removes the first row from @p text. A space as @p separator means any run of spaces and
    /// tabs.
    void take_from(std::string_view &text, char separator);
  };

  /// The fields of a single line.
  Fields split_fields(std::string_view line, char separator);

  /// Whether a line begins with #, %, // or a Markdown fence, and not with a spreadsheet's error
  /// such as #N/A.
  bool is_comment(std::string_view line);
} // namespace examples
