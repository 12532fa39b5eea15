#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace examples
{
  struct Table
  {
    /// Finite values, in the order in which the columns were asked for. There is at least one row.
    std::vector<std::vector<double>> rows;

    /// The line of the file at which each row starts, from 1.
    std::vector<std::size_t> lines;

    /// For each row, the text in a column "name" or "label". Empty if there is no such column.
    std::vector<std::string> labels;
  };

  /**
   * The named columns of a file in any of the forms of docs/input-files.md. A row is never dropped
   * or guessed at: BadInput names the file, the line, the column and the value. Units are as for
   * name_of_column().
   */
  Table read_table(const std::string &path, const std::vector<std::string> &columns);

  /// The same for text that is already decoded.
  Table parse_table(std::string_view text,
                    const std::string &file_name,
                    const std::vector<std::string> &columns);
} // namespace examples
