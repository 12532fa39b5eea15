#pragma once

#include <array>
#include <complex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The parsers take the whole of their text, and throw a BadInput that quotes it. The caller adds
// the place. None depends on the locale.
namespace examples
{
  /// A finite number, correctly rounded: 1.5, +1.5, 1.5e3, 1.5D3 or 1,5, but not 1,500.
  double parse_number(std::string_view text);

  /// The same without exceptions, and with any comma taken as a decimal mark.
  std::optional<double> try_number(std::string_view text);

  /// Whether @p mark could separate thousands in this number, as in 1,500 or 12.000.
  bool may_group_thousands(std::string_view number, char mark);

  /// 3, 3+0.1i, 3-2j, 2i or (3,0.1).
  std::complex<double> parse_complex(std::string_view text);

  /// "1,2,3", "1 2 3" or "1,5; 2; 3", with or without brackets.
  std::array<double, 3> parse_triple(std::string_view text);

  /// The same with complex numbers. Nothing, unless the text has three items and is not one number,
  /// as "1 + 2i" is.
  std::optional<std::array<std::complex<double>, 3>> try_complex_triple(std::string_view text);

  /**
   * One value, a list, FROM:TO:COUNT or FROM:TO:COUNT:log, of at most 100000 values. "1,5" is a
   * list of two, or is refused as ambiguous if @p comma_may_be_decimal.
   */
  std::vector<std::complex<double>> parse_sweep(std::string_view text,
                                                bool comma_may_be_decimal = false);

  /// With 17 significant digits, which read back exactly. Any NaN gives "nan".
  std::string format_number(double value);
} // namespace examples
