#include "common/numbers.h"

#include "common/bad_input.h"
#include "common/list_items.h"
#include "common/names.h"
#include "common/text_file.h"

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <system_error>

namespace examples
{
  namespace
  {
    // Not every standard library has from_chars and to_chars for double. The programs never leave
    // the C locale, so strtod and snprintf serve.
    std::errc read_decimal(const std::string &text, double &value)
    {
      // strtod would take leading space, a second sign and hexadecimal numbers too.
      if (text.empty() || text[0] == '+' ||
          text.find_first_of("xX \t\n\v\f\r") != std::string::npos)
        return std::errc::invalid_argument;
      char *end = nullptr;
      errno = 0;
      value = std::strtod(text.c_str(), &end);
      if (end != text.c_str() + text.size())
        return std::errc::invalid_argument;
      return errno == ERANGE && (value == 0 || std::isinf(value)) ? std::errc::result_out_of_range
                                                                  : std::errc();
    }

    std::errc convert_number(const std::string_view text, double &value)
    {
      if (read_decimal(std::string(text), value) == std::errc())
        return {};
      std::string plain = with_plain_minus(trimmed(text));
      if (starts_with(plain, "+") && !starts_with(plain, "+-"))
        plain.erase(0, 1);
      for (std::size_t i = 0; i < plain.size(); ++i)
        if (plain[i] == 'd' || plain[i] == 'D')
          plain[i] = 'e';
        else if (plain[i] == ',' && is_digit(plain[i + 1]))
          plain[i] = '.';
      return read_decimal(plain, value);
    }

  } // namespace

  std::optional<double> try_number(const std::string_view text)
  {
    double value = 0;
    if (convert_number(text, value) != std::errc() || !std::isfinite(value))
      return std::nullopt;
    return value;
  }

  bool may_group_thousands(std::string_view number, const char mark)
  {
    number = trimmed(number);
    if (number.size() < 5 || number[number.size() - 4] != mark)
      return false;
    const auto all_digits = [](const std::string_view s) {
      return std::all_of(s.begin(), s.end(), is_digit);
    };
    std::string_view head = number.substr(0, number.size() - 4);
    head.remove_prefix(std::min(head.find_first_of("0123456789"), head.size()));
    return !head.empty() && head.size() <= 3 && head[0] != '0' && all_digits(head) &&
           all_digits(number.substr(number.size() - 3));
  }

  double parse_number(std::string_view text)
  {
    text = trimmed(text);
    double value = 0;
    const std::errc error = convert_number(text, value);
    if (text.empty())
      throw BadInput("a number is missing.");
    if (error == std::errc::result_out_of_range)
      throw BadInput(in_quotes(text) + " is outside the range of double precision.");
    if (error != std::errc())
      throw BadInput(in_quotes(text) + " is not a number. Write it like -1234.5 or 1.2e-3, without "
                                       "a unit or thousands separators.");
    if (!std::isfinite(value))
      throw BadInput(in_quotes(text) + " is not a finite number.");
    if (may_group_thousands(text, ','))
    {
      const std::string head(text.substr(0, text.size() - 4)), tail(text.substr(text.size() - 3));
      throw BadInput(in_quotes(text) + " is ambiguous. Write " + head + tail + " or " + head + '.' +
                     tail + '.');
    }
    return value;
  }

  std::complex<double> parse_complex(const std::string_view text)
  {
    const std::string plain = with_plain_minus(with_plain_spaces(text));
    std::string_view rest = without_brackets(plain, "()");
    if (rest.size() != trimmed(plain).size() && !is_imaginary(rest))
      if (const Items parts = split_items(rest, contains(rest, ';') ? ';' : ','); parts.size() == 2)
        return {parse_number(parts[0]), parse_number(parts[1])};
    if (!is_imaginary(rest))
      return parse_number(rest);

    rest.remove_suffix(ends_with(rest.substr(0, rest.size() - 1), "*") ? 2 : 1);
    // The imaginary part begins at the last sign that is not an exponent's.
    std::size_t sign = rest.find_last_of("+-");
    while (sign != std::string_view::npos && sign > 0 && contains("eEdD", rest[sign - 1]))
      sign = rest.find_last_of("+-", sign - 1);
    const bool has_sign = sign != std::string_view::npos;
    const std::string_view real = rest.substr(0, has_sign ? sign : 0);
    const std::string_view size = trimmed(rest.substr(has_sign ? sign + 1 : 0));
    if ((!real.empty() && !try_number(real)) || (!size.empty() && !try_number(size)))
      throw BadInput(in_quotes(trimmed(text)) +
                     " is not a finite complex number. Write it like 3+0.1i.");
    const double imaginary = size.empty() ? 1 : parse_number(size);
    return {real.empty() ? 0 : parse_number(real),
            has_sign && rest[sign] == '-' ? -imaginary : imaginary};
  }

  namespace
  {
    bool is_complex(const std::string_view text)
    {
      try
      {
        parse_complex(text);
        return true;
      }
      catch (const BadInput &)
      {
        return false;
      }
    }

    /// Empty unless there are three.
    Items items_of_triple(const std::string_view text)
    {
      for (const std::string_view inner : {without_brackets(text, "()[]{}"), trimmed(text)})
        for (const char separator : {';', ',', ' '})
          if (Items items = split_items(inner, separator);
              items.size() == 3 &&
              std::none_of(items.begin(), items.end(),
                           [](const std::string_view item) { return contains(item, ' '); }))
            return items;
      return {};
    }
  } // namespace

  std::optional<std::array<std::complex<double>, 3>> try_complex_triple(const std::string_view text)
  {
    const std::string plain = with_plain_spaces(text);
    const Items items = items_of_triple(plain);
    if (items.empty() || is_complex(text))
      return {};
    return {{{parse_complex(items[0]), parse_complex(items[1]), parse_complex(items[2])}}};
  }

  std::array<double, 3> parse_triple(const std::string_view text)
  {
    const std::string plain = with_plain_spaces(text);
    if (const Items items = items_of_triple(plain); !items.empty())
      return {parse_number(items[0]), parse_number(items[1]), parse_number(items[2])};
    throw BadInput(in_quotes(trimmed(text)) +
                   " is not three numbers. Write them like 1.5,2,3 or 1,5; 2; 3.");
  }

  std::string format_number(const double value)
  {
    if (std::isnan(value))
      return "nan";
    std::array<char, 32> digits;
#ifdef __cpp_lib_to_chars
    // The same digits, several times as quickly.
    return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value,
                                         std::chars_format::general, 17)
                               .ptr};
#else
    std::snprintf(digits.data(), digits.size(), "%.17g", value);
    return digits.data();
#endif
  }
} // namespace examples
