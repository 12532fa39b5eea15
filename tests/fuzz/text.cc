// A libFuzzer entry point: each text parser must keep its promises or throw BadInput.
//
//   clang++ -std=c++17 -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all
//     -Iexamples tests/fuzz/text.cc <the parsers in examples/common> -o fuzz-text

#include "common/bad_input.h"
#include "common/command_line.h"
#include "common/numbers.h"
#include "common/parameter_text.h"
#include "common/table.h"
#include "common/table_layout.h"
#include "common/text_file.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>

namespace
{
  using namespace examples;

  void require(const bool condition)
  {
    if (!condition)
      std::abort();
  }

  void require_finite(const std::complex<double> z)
  {
    require(std::isfinite(z.real()) && std::isfinite(z.imag()));
  }

  void fuzz_number(const std::string &text)
  {
    const double value = parse_number(text);
    require(try_number(format_number(value)) == value);
  }

  void fuzz_complex(const std::string &text) { require_finite(parse_complex(text)); }

  void fuzz_triple(const std::string &text)
  {
    if (const auto values = text.size() % 2 == 0 ? try_complex_triple(text) : std::nullopt)
      std::for_each(values->begin(), values->end(), require_finite);
    for (const double value : parse_triple(text))
      require_finite(value);
  }

  void fuzz_sweep(const std::string &text)
  {
    const auto values = parse_sweep(text, text.size() % 2 == 0);
    require(!values.empty() && values.size() <= 100000);
    std::for_each(values.begin(), values.end(), require_finite);
  }

  void fuzz_table(const std::string &bytes)
  {
    const std::string text = decode_text(bytes, "f");
    const std::vector<std::string> spectrum{"frequency [Hz]", "re [m/s]", "im [m/s]"};
    const Table table = parse_table(
        text, "f",
        names_columns(text, spectrum) ? spectrum : std::vector<std::string>{"x", "y", "z"});
    require(table.labels.empty() || table.labels.size() == table.rows.size());
    require(!table.rows.empty() && table.rows.size() == table.lines.size());
    require(std::is_sorted(table.lines.begin(), table.lines.end()));
    for (const auto &row : table.rows)
    {
      require(row.size() == 3);
      std::for_each(row.begin(), row.end(), require_finite);
    }
  }

  void fuzz_parameters(const std::string &bytes)
  {
    const std::vector<std::string> names = {"mesh", "k", "a-b"};
    const std::string text = decode_text(bytes, "f");
    const std::string clean = normalised_parameters(text, "f", names);
    require(!contains(clean, '#') && clean.find("\\\n") == std::string::npos);
    for (const auto &[name, line] : parameter_lines(text, "f", names))
    {
      std::string_view rest = clean;
      for (std::size_t i = 1; i < line; ++i)
        take_line(rest);
      require(starts_with(rest, "set " + name + " = "));
    }
  }

  void fuzz_command_line(const std::string &text)
  {
    std::string words = text;
    std::vector<char *> argv = {words.data()};
    for (char &c : words)
      if (c == ' ')
      {
        c = '\0';
        argv.push_back(&c + 1);
      }
    const CommandLine command =
        split_command_line(static_cast<int>(argv.size()), argv.data(), {"mesh"}, {"verify"});
    require(command.options.size() + command.positional.size() < argv.size());
  }
} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  const std::string bytes(data, data + size);
  for (const auto parser : {fuzz_number, fuzz_complex, fuzz_triple, fuzz_sweep, fuzz_table,
                            fuzz_parameters, fuzz_command_line})
    try
    {
      parser(bytes);
    }
    catch (const BadInput &error)
    {
      require(*error.what() != '\0');
    }
  return 0;
}
