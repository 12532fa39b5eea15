#include "common/text_file.h"

#include "refusal.h"

#include <boost/test/unit_test.hpp>

#include <unistd.h>

#include <array>

BOOST_AUTO_TEST_SUITE(text_decoding)
using namespace examples;

BOOST_AUTO_TEST_CASE(wide_encodings_with_and_without_a_mark)
{
  for (const unsigned int width : {2U, 4U})
    for (const bool big_endian : {false, true})
      for (const std::u32string text :
           {U"\ufeffx;\u00e9\r\n\u22121;2\r\n", U"x;\u00e9\r\n\u22121;2\r\n"})
      {
        std::string bytes;
        for (const char32_t c : text)
          for (unsigned int i = 0; i < width; ++i)
            bytes += static_cast<char>(c >> (8 * (big_endian ? width - 1 - i : i)));
        BOOST_TEST(decode_text(bytes, "f") == "x;\u00e9\n\u22121;2\n");
        CHECK_REFUSED(decode_text(bytes + 'x', "f"), "cut short");
      }
}

BOOST_AUTO_TEST_CASE(narrow_encodings_and_line_ends)
{
  BOOST_TEST(decode_text("\ufeff1\r2\r\n3\r\r\n4\r\r5\x1a", "f") == "1\n2\n3\n4\n\n5");
  BOOST_TEST(decode_text("H\xf6he \x80,1", "f") == "H\u00f6he \u20ac,1");
  BOOST_TEST(decode_text("\x81,1", "f") == "\xc2\x81,1");
  BOOST_TEST(trimmed("\u00a0 a b\t\u202f") == "a b");
}

BOOST_AUTO_TEST_CASE(pipes_are_read)
{
  std::array<int, 2> ends{};
  BOOST_REQUIRE(pipe(ends.data()) == 0);
  BOOST_REQUIRE(write(ends[1], "1\r\n", 3) == 3);
  close(ends[1]);
  BOOST_TEST(read_text_file("/dev/fd/" + std::to_string(ends[0])) == "1\n");
  close(ends[0]);
}

BOOST_AUTO_TEST_CASE(what_is_not_text_is_refused)
{
  CHECK_REFUSED(decode_text("PK\x03\x04", "a.xlsx"), "a.xlsx: this is not a text file");
  CHECK_REFUSED(read_text_file("no-such-file.csv"), "no-such-file.csv: cannot read");
  CHECK_REFUSED(read_text_file("."), "directory");
}

BOOST_AUTO_TEST_SUITE_END()
