#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace examples
{
  /// Where the rows and the wanted columns of a table are.
  struct TableLayout
  {
    char separator = ',';

    /// The number of columns, and the position of each wanted one.
    std::size_t width = 0;
    std::vector<std::size_t> positions;

    /// Of the column "name" or "label". It is not below the width if there is none.
    std::size_t label_position = -1;

    /// The text of the header row, if there is one.
    std::string_view header;

    /// The text from the first row on, and the line at which it starts.
    std::string_view body;
    std::size_t first_line = 1;
  };

  /// Reads what precedes the rows. Throws BadInput if the columns cannot be told for certain.
  TableLayout find_layout(std::string_view text,
                          const std::string &file_name,
                          const std::vector<std::string> &columns);

  /// Whether a line near the top, which may be a comment, names all of the columns.
  bool names_columns(std::string_view text, const std::vector<std::string> &columns);
} // namespace examples
