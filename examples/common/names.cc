#include "common/names.h"

#include "common/text_file.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace examples
{
  namespace
  {
    /// Levenshtein's distance.
    std::size_t edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1);
      std::iota(row.begin(), row.end(), 0);
      for (const char c : a)
      {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j)
          diagonal = std::exchange(
              row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (c == b[j - 1] ? 0 : 1)}));
      }
      return row.back();
    }
  } // namespace

  std::string name_key(const std::string_view name)
  {
    std::string key = lower_case(with_plain_spaces(name));
    key.erase(
        std::remove_if(key.begin(), key.end(), [](const char c) { return contains(" _-", c); }),
        key.end());
    return key;
  }

  std::string nearest_name(const std::string_view name, const std::vector<std::string> &names)
  {
    const std::string key = name_key(name.substr(0, 100));
    std::string nearest;
    std::size_t least = 2 + key.size() / 4;
    for (const std::string &candidate : names)
    {
      const std::string other = name_key(candidate);
      const bool abbreviates = key.size() >= 3 && key != other && starts_with(other, key);
      const std::size_t distance = abbreviates ? 1 : edit_distance(key, other);
      if (distance < least)
      {
        least = distance;
        nearest = candidate;
      }
    }
    return nearest;
  }

  std::string_view shortened(const std::string_view text, std::size_t size)
  {
    while (size < text.size() && (static_cast<unsigned char>(text[size]) & 0xc0U) == 0x80)
      ++size;
    return text.substr(0, size);
  }

  std::string in_quotes(const std::string_view text)
  {
    const std::string_view shown = shortened(text, 60);
    return '"' + std::string(shown) + (shown.size() < text.size() ? "...\"" : "\"");
  }

  std::string file_and_line(const std::string &file_name, const std::size_t line)
  {
    return file_name + ", line " + std::to_string(line) + ": ";
  }
} // namespace examples
