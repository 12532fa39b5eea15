#pragma once

#include "common/text_file.h"

#include <vector>

// What the parsers of complex numbers, vectors and sweeps share.
namespace examples
{
  /// Word processors turn hyphens into minus signs and dashes.
  inline std::string with_plain_minus(const std::string_view text)
  {
    std::string result;
    for (std::size_t i = 0; i < text.size(); ++i)
      if (starts_with(text.substr(i), "\u2212") || starts_with(text.substr(i), "\u2013"))
      {
        result += '-';
        i += 2;
      }
      else
        result += text[i];
    return result;
  }

  using Items = std::vector<std::string_view>;

  /// Splits outside round brackets, which hold complex numbers, and trims the items.
  inline Items split_items(const std::string_view text, const char separator)
  {
    Items items;
    std::size_t start = 0;
    bool in_brackets = false;
    for (std::size_t i = 0; i <= text.size(); ++i)
      if (i == text.size() || (text[i] == separator && !in_brackets))
      {
        const std::string_view item = trimmed(text.substr(start, i - start));
        if (!item.empty() || separator != ' ')
          items.push_back(item);
        start = i + 1;
      }
      else if (text[i] == '(' || text[i] == ')')
        in_brackets = text[i] == '(';
    if (items.size() > 1 && items.back().empty())
      items.pop_back();
    return items;
  }

  /// @p pairs lists the opening and closing brackets, as in "()[]".
  inline std::string_view without_brackets(std::string_view text, const std::string_view pairs)
  {
    text = trimmed(text);
    for (std::size_t i = 0; i < pairs.size(); i += 2)
      if (text.size() >= 2 && text.front() == pairs[i] && text.back() == pairs[i + 1])
        return trimmed(text.substr(1, text.size() - 2));
    return text;
  }

  inline bool is_imaginary(const std::string_view text)
  {
    return !text.empty() && contains("ijIJ", text.back());
  }

} // namespace examples
