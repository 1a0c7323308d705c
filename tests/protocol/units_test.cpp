#include "plotd/protocol/geometry/notation.hpp"

#include "expect_error.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/device_uri.hpp"
#include "plotd/protocol/geometry/matrix.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd {
namespace {

TEST(Units, LengthsAreMillimetresUnlessTheyCarryAUnit) {
    EXPECT_EQ(parse_length("12"), 12);
    EXPECT_EQ(parse_length("+1.5CM"), 15);
    EXPECT_EQ(parse_length("2in"), 50.8);
    EXPECT_DOUBLE_EQ(parse_length("96px"), 25.4);
    EXPECT_THAT(error_of([] { parse_length("3ft"); }), HasSubstr("'3ft' is not a length"));
}

TEST(Units, SizesAreNamedOrMeasured) {
    EXPECT_EQ(parse_size("A4"), (Size{210, 297}));
    EXPECT_EQ(parse_size("a3-landscape"), (Size{420, 297}));
    EXPECT_EQ(parse_size("10x5in"), (Size{254, 127}));
    EXPECT_EQ(parse_size("10cmX50mm"), (Size{100, 50}));
    EXPECT_EQ(parse_size("96pxx96px"), parse_size("96x96px"));
    EXPECT_THAT(error_of([] { parse_size("0x10"); }), HasSubstr("page size limit"));
    EXPECT_THAT(error_of([] { parse_size("a9"); }), HasSubstr("not a size"));
}

TEST(Units, SpeedsAreMillimetresASecond) {
    EXPECT_EQ(parse_speed("40"), 40);
    EXPECT_EQ(parse_speed("10cm/s"), 100);
    EXPECT_EQ(parse_speed("3000mm/min"), 50);
    EXPECT_THAT(error_of([] { parse_speed("0"); }), HasSubstr("at least 0.001"));
}

TEST(Units, NumbersMustBeFiniteAndWhole) {
    for (const char* text : {"nan", "inf", "-Infinity", "1e999"}) {
        EXPECT_THAT(error_of([=] { parse_number(text); }), HasSubstr("not a finite")) << text;
    }
    for (const char* text : {"", "1.2.3", "0x10", "+-1", "1 "}) {
        EXPECT_THAT(error_of([=] { parse_number(text); }), HasSubstr("not a number")) << text;
    }
}

TEST(Units, ShortColoursAreDoubled) {
    EXPECT_EQ(parse_colour("#f80").rgb, 0xff8800U);
    EXPECT_EQ(to_string(parse_colour("#00A0Ff")), "#00a0ff");
}

TEST(Strings, ForeignTextIsPrintedOnOneLine) {
    EXPECT_EQ(printable("a\nb\x1b[2J\xff é"), "a\\x0ab\\x1b[2J\\xff é");
    EXPECT_EQ(quoted_value("\"\\\n\xff"), R"("\"\\\u000a\ufffd")");
    EXPECT_FALSE(is_utf8("\xc0\xaf"));
    EXPECT_FALSE(is_utf8("\xed\xa0\x80"));
}

TEST(DeviceUris, SurviveBeingWrittenAndRead) {
    const DeviceUri uri{"gcode", "/a b/c?d%41", {{"up", "M3 S1&2=3\n"}, {"pen", "custom"}}};
    EXPECT_EQ(DeviceUri::parse(to_string(uri)), uri);
    EXPECT_EQ(DeviceUri::parse("GCODE:tcp://host:23?Pen=z").target, "tcp://host:23");
    EXPECT_THAT(error_of([] { DeviceUri::parse("plots"); }), HasSubstr("DRIVER:TARGET"));
}

TEST(JobOptionsParsing, NamesTheOptionThatIsWrong) {
    EXPECT_THAT(error_of([] {
                    JobOptions::parse({{"pgae", "a4"}});
                }),
                HasSubstr("option 'pgae': unknown (did you mean 'page'?); the options here are: "));
    EXPECT_THAT(error_of([] {
                    JobOptions::parse({{"crop", "1,2,3"}});
                }),
                HasSubstr("option 'crop': '1,2,3' is not X,Y,WIDTH,HEIGHT"));
    EXPECT_TRUE(JobOptions::has_key("page"));
    EXPECT_FALSE(JobOptions::has_key("model"));
}

TEST(Matrices, QuarterTurnsAreExact) {
    EXPECT_EQ(Matrix::rotation(90) * (Point{3, 0}), (Point{0, 3}));
    EXPECT_EQ(Matrix::rotation(-450) * (Point{3, 0}), (Point{0, -3}));
}

TEST(Matrices, LookAtPutsTheTargetStraightAhead) {
    const Point seen = Matrix::look_at({3, 4, 12}, {0, 0, 0}) * Point{0, 0, 0};
    EXPECT_NEAR(std::hypot(seen.x, seen.y), 0, 1e-14);
    EXPECT_NEAR(seen.z, -13, 1e-14);
    EXPECT_THAT(error_of([] { Matrix::look_at({0, 5, 0}, {}); }), HasSubstr("up direction"));
}

}  // namespace
}  // namespace plotd
