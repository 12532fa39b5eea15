#include "common/numbers.h"

#include "common/bad_input.h"
#include "common/list_items.h"
#include "common/names.h"
#include "common/text_file.h"

#include <algorithm>
#include <cmath>

namespace examples
{
  namespace
  {
    constexpr std::size_t longest_sweep = 100000;

    std::vector<std::complex<double>> parse_range(const std::string_view text)
    {
      const Items parts = split_items(text, ':');
      const bool logarithmic = parts.size() == 4 && lower_case(parts[3]) == "log";
      if (parts.size() != 3 && !logarithmic)
        throw BadInput(in_quotes(text) +
                       " is not a range. Write FROM:TO:COUNT or FROM:TO:COUNT:log.");
      const std::complex<double> from = parse_complex(parts[0]), to = parse_complex(parts[1]);
      const double count = parse_number(parts[2]);
      if (count != std::floor(count) || count < (from == to ? 1 : 2) || count > longest_sweep ||
          may_group_thousands(parts[2], '.'))
        throw BadInput("in " + in_quotes(text) +
                       ", the COUNT of FROM:TO:COUNT must be a whole number from 2 to 100000.");
      if (logarithmic && (from.real() <= 0 || to.real() <= 0))
        throw BadInput("in " + in_quotes(text) +
                       ", both ends of a logarithmic range must be above zero.");

      // The extra digits and range make round values, such as octaves, come out round.
      const std::complex<long double> a = from, b = to;
      std::vector<std::complex<double>> values(static_cast<std::size_t>(count), from);
      for (std::size_t i = 1; i + 1 < values.size(); ++i)
      {
        const long double t = static_cast<long double>(i) / (count - 1);
        values[i] = logarithmic ? a * std::pow(b / a, t) : a + (b - a) * t;
        if (!std::isfinite(values[i].real()) || !std::isfinite(values[i].imag()))
          throw BadInput("the values of " + in_quotes(text) + " are too large.");
      }
      values.back() = to;
      return values;
    }

    /// Splits at commas and spaces, but not at the spaces in "3 + 0.1i".
    Items split_loose_list(const std::string_view text)
    {
      Items items;
      const Items groups = split_items(text, ',');
      for (const std::string_view group : groups)
      {
        const std::size_t first = items.size();
        for (const std::string_view word : split_items(group, ' '))
          if (items.size() > first &&
              (word == "+" || word == "-" || contains("+-", items.back().back()) ||
               (contains("+-", word.front()) && is_imaginary(word) && !is_imaginary(items.back()))))
            items.back() = {items.back().data(),
                            static_cast<std::size_t>(word.data() - items.back().data()) +
                                word.size()};
          else
            items.push_back(word);
        if (items.size() == first)
          throw BadInput(in_quotes(text) + " lacks a value.");
        if (groups.size() > 1 && items.size() > first + 1)
          throw BadInput(in_quotes(text) + " is ambiguous, as both commas and spaces part its "
                                           "values. Use semicolons between them.");
      }
      for (const std::string_view item : items)
        if (items.size() > 1 && item.size() > 1 && item[0] == '0' && is_digit(item[1]))
          throw BadInput(in_quotes(text) + " is ambiguous. Write numbers with a decimal point, and "
                                           "without thousands separators or leading zeros.");
      return items;
    }

    /// The commas that stand directly between two digits, outside round brackets.
    std::size_t count_tight_commas(const std::string_view text)
    {
      const Items groups = split_items(text, ',');
      std::size_t count = 0;
      for (std::size_t i = 1; i < groups.size(); ++i)
        if (!groups[i - 1].empty() && !groups[i].empty() && is_digit(groups[i - 1].back()) &&
            is_digit(groups[i].front()) && &groups[i - 1].back() + 2 == groups[i].data())
          ++count;
      return count;
    }
  } // namespace

  std::vector<std::complex<double>> parse_sweep(const std::string_view text,
                                                const bool comma_may_be_decimal)
  {
    const std::string plain = with_plain_minus(with_plain_spaces(text));
    const std::string_view list = without_brackets(plain, "[]{}");
    if (contains(list, ':'))
      return parse_range(list);

    const bool has_semicolons = contains(list, ';');
    const Items items = has_semicolons ? split_items(list, ';') : split_loose_list(list);
    if (comma_may_be_decimal && !has_semicolons && items.size() == 2 && !contains(list, '.') &&
        count_tight_commas(list) == 1)
    {
      const std::string a(items[0]), b(items[1]);
      throw BadInput(in_quotes(list) + " is ambiguous. Write " + a + '.' + b +
                     " for one value, or \"" + a + ", " + b + "\" for two.");
    }
    // "1,5, 2,5" may well be two values.
    if (!has_semicolons && !contains(list, '.') && list.find(", ") != std::string_view::npos &&
        count_tight_commas(list) > 0)
      throw BadInput(in_quotes(list) + " is ambiguous, as some of its commas may be decimal. Use "
                                       "semicolons between the values.");
    if (items.size() > longest_sweep)
      throw BadInput("a sweep may have at most 100000 values.");
    std::vector<std::complex<double>> values(items.size());
    std::transform(items.begin(), items.end(), values.begin(), parse_complex);
    return values;
  }

} // namespace examples
