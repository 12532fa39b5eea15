#include "common/text_file.h"

#include "common/bad_input.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <system_error>

namespace examples
{
  namespace
  {
    using namespace std::string_view_literals;

    constexpr std::array wide_spaces = {"\u00a0"sv, "\u2007"sv, "\u2009"sv, "\u200b"sv,
                                        "\u202f"sv, "\u3000"sv, "\ufeff"sv};

    bool is_ascii(const char c) { return static_cast<unsigned char>(c) < 0x80; }
    bool is_ascii_space(const char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

    /// The bytes in the space at the end of @p text that @p is_at looks at, or 0 if there is none.
    template <typename Predicate>
    std::size_t
    space_length(const std::string_view text, const char outermost, const Predicate is_at)
    {
      if (is_ascii(outermost))
        return is_ascii_space(outermost) ? 1 : 0;
      for (const std::string_view space : wide_spaces)
        if (is_at(text, space))
          return space.size();
      return 0;
    }

    std::optional<std::string> to_utf8(std::string &bytes, const char *encoding)
    {
      iconv_t handle = iconv_open("UTF-8", encoding);
      if (reinterpret_cast<std::intptr_t>(handle) == -1)
        throw std::system_error(errno, std::generic_category(),
                                std::string("iconv cannot read ") + encoding);
      const std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> closer(handle,
                                                                                     iconv_close);

      std::string text;
      std::array<char, 16384> block;
      char *in = bytes.data();
      for (std::size_t in_left = bytes.size(); in_left > 0;)
      {
        char *out = block.data();
        std::size_t out_left = block.size();
        if (iconv(handle, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1) &&
            errno != E2BIG)
          return std::nullopt;
        text.append(block.data(), out);
      }
      return text;
    }

    /// The name of the encoding if it is UTF-16 or UTF-32.
    const char *wide_encoding(const std::string_view bytes)
    {
      if (starts_with(bytes, "\xff\xfe\0\0"sv))
        return "UTF-32LE";
      if (starts_with(bytes, "\0\0\xfe\xff"sv))
        return "UTF-32BE";
      if (starts_with(bytes, "\xff\xfe"))
        return "UTF-16LE";
      if (starts_with(bytes, "\xfe\xff"))
        return "UTF-16BE";

      // Without a mark, the high bytes of ASCII characters show the width and the byte order.
      const std::size_t n = std::min<std::size_t>(bytes.size(), 4096) / 4;
      std::array<std::size_t, 4> zeros{};
      for (std::size_t i = 0; i < 4 * n; ++i)
        zeros[i % 4] += bytes[i] == '\0' ? 1 : 0;
      const auto high = [&](const std::size_t i) { return 2 * zeros[i] > n; };
      if (high(1) && high(2))
        return high(3) ? "UTF-32LE" : "UTF-32BE";
      if (high(1) && high(3))
        return "UTF-16LE";
      return high(0) && high(2) ? "UTF-16BE" : nullptr;
    }

    [[noreturn]] void refuse_binary(const std::string &file_name)
    {
      throw BadInput(
          file_name +
          ": this is not a text file. Save a spreadsheet as CSV, and unpack a compressed file.");
    }

    void unify_line_ends(std::string &text)
    {
      std::size_t size = 0;
      for (std::size_t i = 0; i < text.size(); ++i)
      {
        // CR CR LF is one line end, translated twice on Windows.
        const bool is_cr = text[i] == '\r';
        if (!is_cr || (text[i + 1] != '\n' && text.compare(i, 3, "\r\r\n") != 0))
          text[size++] = is_cr ? '\n' : text[i];
      }
      text.resize(size);
    }
  } // namespace

  std::string decode_text(std::string bytes, const std::string &file_name)
  {
    if (const char *encoding = wide_encoding(bytes))
    {
      auto text = to_utf8(bytes, encoding);
      if (!text)
        throw BadInput(file_name + ": this begins like " + encoding +
                       " text, but is damaged, cut short or binary.");
      bytes = std::move(*text);
    }
    else if (!std::all_of(bytes.begin(), bytes.end(), is_ascii) && !to_utf8(bytes, "UTF-8"))
    {
      if (starts_with(bytes, "\ufeff"))
        bytes.erase(0, 3);
      // Windows-1252 leaves five bytes undefined; Latin-1 takes them all.
      auto text = to_utf8(bytes, "WINDOWS-1252");
      bytes = text ? std::move(*text) : to_utf8(bytes, "ISO-8859-1").value_or("");
    }

    while (starts_with(bytes, "\ufeff"))
      bytes.erase(0, 3);
    // DOS tools end a file with Ctrl-Z.
    if (ends_with(bytes, "\x1a"))
      bytes.pop_back();
    if (std::any_of(bytes.begin(), bytes.end(), [](const char c) {
          return static_cast<unsigned char>(c) < ' ' && !is_ascii_space(c);
        }))
      refuse_binary(file_name);
    if (contains(bytes, '\r'))
      unify_line_ends(bytes);
    return bytes;
  }

  std::string read_text_file(const std::string &path)
  {
    const auto unreadable = [&path] {
      const int cause = errno;
      return BadInput(path + ": cannot read the file: " + std::generic_category().message(cause) +
                      '.');
    };
    const std::unique_ptr<std::FILE, int (*)(std::FILE *)> file(std::fopen(path.c_str(), "rb"),
                                                                std::fclose);
    if (!file)
      throw unreadable();

    std::string bytes;
    std::array<char, 65536> block;
    while (const std::size_t n = std::fread(block.data(), 1, block.size(), file.get()))
    {
      // No encoding has eight zero bytes in a row, so a large binary file need not be read whole.
      if (std::string_view(block.data(), n).find("\0\0\0\0\0\0\0\0"sv) != std::string_view::npos)
        refuse_binary(path);
      bytes.append(block.data(), n);
      if (bytes.size() > 2'000'000'000)
        throw BadInput(path + ": the file is larger than the limit of 2 GB.");
    }
    if (std::ferror(file.get()) != 0)
      throw unreadable();
    return decode_text(std::move(bytes), path);
  }

  std::string_view trimmed(std::string_view text)
  {
    for (std::size_t n = 1; n > 0 && !text.empty(); text.remove_prefix(n))
      n = space_length(text, text.front(), starts_with);
    for (std::size_t n = 1; n > 0 && !text.empty(); text.remove_suffix(n))
      n = space_length(text, text.back(), ends_with);
    return text;
  }

  std::string with_plain_spaces(std::string_view text)
  {
    std::string result;
    while (!text.empty())
    {
      const std::size_t n = space_length(text, text.front(), starts_with);
      result += n > 0 ? ' ' : text.front();
      text.remove_prefix(std::max<std::size_t>(n, 1));
    }
    return result;
  }

  std::string lower_case(const std::string_view text)
  {
    std::string result(text);
    for (char &c : result)
      if (c >= 'A' && c <= 'Z')
        c = static_cast<char>(c - 'A' + 'a');
    return result;
  }

  std::string_view take_line(std::string_view &text)
  {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
  }
} // namespace examples
