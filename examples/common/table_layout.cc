#include "common/table_layout.h"

#include "common/bad_input.h"
#include "common/fields.h"
#include "common/names.h"
#include "common/numbers.h"
#include "common/table_header.h"
#include "common/text_file.h"

#include <algorithm>
#include <numeric>

namespace examples
{
  namespace
  {
    std::size_t label_position_of(const TableHeader &header)
    {
      return std::min(header.position("name"), header.position("label"));
    }

    /// The comma comes after the separators with which it may be a decimal mark.
    constexpr const char *all_separators = ";\t,| ";

    std::string_view uncommented(std::string_view line)
    {
      line = trimmed(line);
      return line.substr(std::min(line.find_first_not_of("#%/"), line.size()));
    }

    struct PreambleLine
    {
      std::string_view text;
      std::size_t number = 0;
      /// The file from this line on.
      std::string_view onwards;
    };

    /// Tells rows from titles before the separator is known. A mistyped number counts as a number.
    struct WordCount
    {
      std::size_t numbers = 0;
      std::size_t words = 0;
      bool number_first = false;

      explicit WordCount(std::string_view line)
      {
        while (!line.empty())
        {
          const std::string_view word = line.substr(0, line.find_first_of(",;|\t \"'"));
          line.remove_prefix(std::min(word.size() + 1, line.size()));
          const std::size_t start = word.find_first_not_of("+-.([");
          if (trimmed(word).empty())
            continue;
          const std::string key = name_key(word);
          const bool is_date = word.find_first_of(":/") != std::string_view::npos ||
                               std::count(word.begin(), word.end(), '-') > 1;
          if (try_number(word) || key == "nan" || key == "inf" ||
              (start < word.size() && is_digit(word[start]) && !is_date))
          {
            number_first = number_first || words == 0;
            ++numbers;
          }
          else
            ++words;
        }
      }

      [[nodiscard]] bool is_blank() const { return numbers + words == 0; }
      [[nodiscard]] bool is_row() const
      {
        return numbers > words || (numbers == words && number_first);
      }
    };

    /// The separator that makes most sense of a row that should have @p width fields.
    char separator_of_row(const std::string_view row,
                          const std::string_view separators,
                          const std::size_t width)
    {
      char best = separators[0];
      std::pair<bool, std::size_t> best_score;
      for (const char separator : separators)
      {
        const auto values = split_fields(row, separator).values;
        const auto numbers =
            std::count_if(values.begin(), values.end(), [](const std::string_view value) {
              return try_number(value).has_value();
            });
        const std::pair<bool, std::size_t> score(values.size() == width && numbers > 0, numbers);
        if (score > best_score)
        {
          best_score = score;
          best = separator;
        }
      }
      return best;
    }

    std::string header_advice(const std::vector<std::string> &columns)
    {
      std::string names;
      for (const std::string &column : columns)
        names += (names.empty() ? "" : ",") + name_of_column(column);
      return " The header should name " + names + '.';
    }

    /// Refuses a line above the rows that is more likely a wrong header or a damaged row.
    void check_title(const PreambleLine &line,
                     const char separator,
                     const std::string &file_name,
                     const std::vector<std::string> &columns)
    {
      const auto values = split_fields(line.text, separator).values;
      const TableHeader header(line.text, separator, columns);
      const bool has_number =
          std::any_of(values.begin(), values.end(),
                      [](const std::string_view value) { return try_number(value).has_value(); });
      const std::string place = file_and_line(file_name, line.number);
      if (values.size() > 1 && header.n_found() > (separator == ' ' ? 1U : 0U))
        throw BadInput(place + "there is no column " + in_quotes(header.first_missing()) + '.' +
                       header_advice(columns));
      if (header.width() == columns.size() || (separator != ' ' && values.size() > 1 && has_number))
        throw BadInput(place + in_quotes(trimmed(line.text)) +
                       " is neither a row of numbers nor the header." + header_advice(columns) +
                       " If it is a title, put # before it.");
    }

    /// Without a header row the columns are in order, unless a comment names them, as NumPy's does.
    TableLayout layout_without_header(const std::vector<PreambleLine> &lines,
                                      const std::string_view separators,
                                      const std::string &file_name,
                                      const std::vector<std::string> &columns)
    {
      const auto row = std::find_if(lines.begin(), lines.end(), [](const PreambleLine &line) {
        return !is_comment(line.text) && WordCount(line.text).is_row();
      });
      if (row == lines.end())
        throw BadInput(file_name + ": there are no rows of numbers." + header_advice(columns));

      std::optional<TableHeader> header;
      std::string place;
      for (auto line = lines.begin(); line != row; ++line)
        if (is_comment(line->text))
        {
          if (auto found = find_header(uncommented(line->text), all_separators, columns))
          {
            header = std::move(found);
            place = file_and_line(file_name, line->number);
          }
        }

      TableLayout layout;
      layout.body = row->onwards;
      layout.first_line = row->number;
      layout.separator =
          separator_of_row(row->text, separators, header ? header->width() : columns.size());
      const bool is_named =
          header && split_fields(row->text, layout.separator).values.size() == header->width();
      if (!is_named)
        layout.separator = separator_of_row(row->text, separators, columns.size());
      layout.width = split_fields(row->text, layout.separator).values.size();
      for (auto line = lines.begin(); line != row; ++line)
        if (!is_comment(line->text))
          check_title(*line, layout.separator, file_name, columns);

      if (header)
        layout.positions = header->checked_positions(place);
      if (is_named)
      {
        layout.label_position = label_position_of(*header);
        return layout;
      }
      if (!std::is_sorted(layout.positions.begin(), layout.positions.end()))
        throw BadInput(place +
                       "this comment leaves the order of the columns in doubt. Add a header row." +
                       header_advice(columns));
      if (layout.width != columns.size())
        throw BadInput(file_and_line(file_name, row->number) + in_quotes(trimmed(row->text)) +
                       " has " + std::to_string(layout.width) +
                       " values, but without a header there must be exactly " +
                       std::to_string(columns.size()) + '.' + header_advice(columns));
      layout.positions.resize(columns.size());
      std::iota(layout.positions.begin(), layout.positions.end(), 0);
      return layout;
    }
  } // namespace

  TableLayout find_layout(std::string_view text,
                          const std::string &file_name,
                          const std::vector<std::string> &columns)
  {
    std::string separators = all_separators;
    std::vector<PreambleLine> lines;
    std::optional<TableHeader> header;
    TableLayout layout;
    for (std::size_t number = 1; !text.empty() && lines.size() < 10000; ++number)
    {
      const std::string_view onwards = text;
      const std::string_view line = take_line(text);
      const std::string_view bare = line.substr(starts_with(line, "\"") ? 1 : 0);
      if (lines.empty() && bare.size() > 4 && lower_case(bare.substr(0, 4)) == "sep=")
      {
        separators = bare.substr(4, 1);
        continue;
      }
      const WordCount count(line);
      if (count.is_blank())
        continue;
      lines.push_back({line, number, onwards});
      if (is_comment(line))
        continue;

      // A title may mention the names too, so the last such line before the numbers counts.
      if (auto found = find_header(line, separators, columns))
      {
        header = std::move(found);
        layout.header = line;
        layout.body = text;
        layout.first_line = number + 1;
      }
      else if (header ? count.numbers > 0 : count.is_row() && count.numbers >= columns.size())
        break;
    }
    if (!header)
      return layout_without_header(lines, separators, file_name, columns);
    layout.separator = header->separator();
    layout.width = header->width();
    layout.label_position = label_position_of(*header);
    layout.positions = header->checked_positions(file_and_line(file_name, layout.first_line - 1));
    return layout;
  }

  bool names_columns(std::string_view text, const std::vector<std::string> &columns)
  {
    for (unsigned int n_rows = 0; !text.empty() && n_rows < 5;)
    {
      const std::string_view line = take_line(text);
      if (find_header(uncommented(line), all_separators, columns))
        return true;
      n_rows += !is_comment(line) && WordCount(line).numbers > WordCount(line).words ? 1 : 0;
    }
    return false;
  }
} // namespace examples
