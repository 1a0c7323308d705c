#include "plotd/clients/readers/kit/encoding.hpp"

#include <gtest/gtest.h>

#include <utility>
#include <vector>

#include "expect_error.hpp"

namespace plotd {
namespace {

using namespace std::string_literals;
using Cases = std::vector<std::pair<std::string, std::string>>;

TEST(Encoding, EveryMarkedEncodingGivesUtf8WithoutAMark) {
    const Cases cases{
        {"\xef\xbb\xbfxé", "xé"},
        {"\xff\xfex\0\xe9\0"s, "xé"},
        {"\xfe\xff\0x\0\xe9"s, "xé"},
        {"\xff\xfe\0\0x\0\0\0"s, "x"},
        {"\0\0\xfe\xff\0\0\0x"s, "x"},
        {"x\0y\0\x3d\xd8\x8a\xdd"s, "xy\U0001f58a"},
        {"\0x\0y"s, "xy"},
        {"\xff\xfe", ""},
    };
    for (const auto& [bytes, text] : cases) {
        EXPECT_EQ(decode_text(bytes, "f"), text);
    }
}

TEST(Encoding, UnmarkedBytesPassThrough) {
    for (const std::string& bytes : {""s, "x"s, "move 1 2 # \xe9"s, "\0\0\0\0"s}) {
        EXPECT_EQ(decode_text(bytes, "f"), bytes);
    }
}

TEST(Encoding, BytesThatBelieTheirMarkAreRefusedWithTheirLine) {
    const Cases cases{
        {"\xff\xfex\0\n\0y"s, "f:2: the file ends within a character of UTF-16LE"},
        {"\xfe\xff\xdc\0\0x"s, "f:1: there are bytes that are not valid in UTF-16BE"},
        {"\xef\xbb\xbf\n\n\xe9xx", "f:3: there are bytes that are not valid in UTF-8"},
    };
    for (const auto& [bytes, message] : cases) {
        EXPECT_EQ(error_of([&text = bytes] { decode_text(text, "f"); }), message);
    }
}

TEST(Encoding, ANamedEncodingIsConvertedAtAnyLength) {
    EXPECT_EQ(convert_to_utf8("\x80", "windows-1252", "f"), "€");
    EXPECT_EQ(convert_to_utf8(std::string(50'000, '\xe9'), "ISO-8859-1", "f").size(), 100'000);
    EXPECT_THROW(convert_to_utf8("x", "UTF-8//IGNORE", "f"), Error);
}

}  // namespace
}  // namespace plotd
