#include <fmt/format.h>

#include "expect_error.hpp"
#include "plotd/protocol/binary/frame.hpp"
#include "plotd/protocol/binary/reader.hpp"
#include "plotd/protocol/binary/reply_codec.hpp"
#include "plotd/protocol/binary/writer.hpp"
#include "plotd/protocol/text/reader.hpp"
#include "plotd/protocol/text/reply_format.hpp"

namespace plotd {
namespace {

using Transcript = std::vector<std::string>;

// A line for each vertex and each fault, and the encoding of each other command.
Transcript transcribe(CommandReader& reader) {
    Transcript lines;
    while (true) {
        try {
            const std::optional<Command> command = reader.next();
            if (!command) {
                return lines;
            }
            const auto* batch = std::get_if<Vertices>(std::get_if<DrawingCommand>(&*command));
            if (batch == nullptr) {
                binary::append_request(lines.emplace_back(), *command);
            }
            for (std::uint32_t i = 0; batch != nullptr && i < batch->size(); ++i) {
                const Point p = (*batch)[i];
                const bool is_move = std::ranges::binary_search(batch->moves, i);
                lines.push_back(
                    fmt::format("{} {} {} {} {}", is_move ? "M" : "D", p.x, p.y, p.z, p.w));
            }
        } catch (const StreamError& error) {
            lines.push_back(fmt::format("fatal: {}", error.what()));
            return lines;
        } catch (const Error& error) {
            lines.push_back(fmt::format("{}: {}", reader.position().line, error.what()));
        }
    }
}

// The first read ends at `cut`, and the others take `step` bytes.
template <class Reader>
Transcript read_as(std::string_view bytes, std::size_t cut = 1U << 20,
                   std::size_t step = 1U << 20) {
    ReadBuffer input([&, source = source_of(bytes)](std::span<char> space) {
        return source(space.first(std::min(space.size(), std::exchange(cut, step))));
    });
    Reader reader(input, 200);
    return transcribe(reader);
}

std::string encoded(const Command& command) {
    std::string bytes;
    binary::append_request(bytes, command);
    return bytes;
}

constexpr std::string_view every_command =
    "\xef\xbb\xbf# a comment\r\nHELLO 1 token=abc\r\n\r\nOpen svg,null name=\"a \\\"b\\\" #1\"\n"
    "MOVE 1,2\rdraw\t3 4 5 # comment\n draw +6 7e0 8 .5\nclose\nquad 1 2 3 4\n"
    "cubic 1 2 3 4 5 6 7 8 9\ncircle 1 2 3\nellipse 1 2 3 4 5\narc 1 2 3 4 5\n"
    "arcto 1 2 3 4 5 6 7\npen 2 #ff0000 0.5mm label=Red speed=4cm/s\nprojection page\n"
    "projection frustum -1 1 -1 1 1 4 planes=4\nprojection perspective 60 1 9\n"
    "viewport 1 2 3 4\nviewport page\npush\ntranslate 1 2\nscale 2\nrotate 30 0 1 0\n"
    "transform 1 2 3 4 5 6\nlookat 1 2 3 0 0 0\nreset\npop\nsync\ndevices\nstatus\nend wait";

std::string every_request() {
    ReadBuffer input(source_of(every_command));
    text::Reader reader(input, 200);
    std::string bytes;
    while (const std::optional<Command> command = reader.next()) {
        bytes += encoded(*command);
    }
    return bytes;
}

TEST(TextProtocol, TakesAnyLineEndSeparatorAndLetterCase) {
    EXPECT_THAT(
        read_as<text::Reader>("\xef\xbb\xbfMove 1,2\r\n\n# x\n\tDRAW\t3 , 4,5#y\rdraw 6 7 8 9"),
        ElementsAre("M 1 2 0 1", "D 3 4 5 1", "D 6 7 8 9"));
}

TEST(TextProtocol, TellsAColourFromAComment) {
    EXPECT_THAT(read_as<text::Reader>("pen 2 #ff0000 0.5 # red\npen 3 # green\npen 4 #ff00zz"),
                ElementsAre(encoded(SelectPen{2, Colour{0xff0000}, 0.5}), encoded(SelectPen{3}),
                            "3: pen: '#ff00zz' is not a colour of the form #RRGGBB"));
}

TEST(TextProtocol, KeepsCommasAndQuotedTextInSettings) {
    EXPECT_THAT(
        read_as<text::Reader>(R"(open a,b CROP=1,2,3,4 name="x \"y\" #\u000a\u00e9")"),
        ElementsAre(encoded(Open{{"a", "b"}, {{"name", "x \"y\" #\né"}, {"crop", "1,2,3,4"}}})));
}

TEST(TextProtocol, TakesAllOfJsonsEscapes) {
    EXPECT_THAT(read_as<text::Reader>(R"(open name="\b\f\u20ac\ud83d\ude00")"),
                ElementsAre(encoded(Open{{}, {{"name", "\b\f€\U0001f600"}}})));
    EXPECT_THAT(read_as<text::Reader>(R"(open name="\ud83d")"), ElementsAre(HasSubstr("pair")));
}

TEST(TextProtocol, RefusesAnAreaThatEndsAtInfinity) {
    EXPECT_THAT(read_as<text::Reader>("scissor 1e308 0 1e308 5"),
                ElementsAre(HasSubstr("too large")));
}

TEST(TextProtocol, GivesWhatCameBeforeAFaultAndNamesItsLine) {
    EXPECT_THAT(read_as<text::Reader>(
                    "move 1 2\r\ndraw 3 4\r\ndraw 5 nan\r\ndraw 6\nsync now\nfly\ndraw 7 8"),
                ElementsAre("M 1 2 0 1", "D 3 4 0 1", "3: draw: 'nan' is not a finite number",
                            "4: draw takes X Y [Z [W]], but got 1 number",
                            "5: sync takes no arguments, but got 'now'",
                            HasSubstr("6: unknown command 'fly'"), "D 7 8 0 1"));
}

TEST(TextProtocol, TakesALineAtTheLimitAndRefusesALongerOne) {
    const std::string at_limit = "move 1 2" + std::string(192, ' ');
    EXPECT_THAT(read_as<text::Reader>(at_limit + "\r\n" + at_limit + " \n"),
                ElementsAre("M 1 2 0 1", HasSubstr("limit line-bytes = 200")));
}

TEST(BothProtocols, DecodeToTheSameCommands) {
    const Transcript from_text = read_as<text::Reader>(every_command);
    EXPECT_EQ(from_text.size(), 30U);
    EXPECT_EQ(read_as<binary::Reader>(every_request()), from_text);
}

template <class Reader>
void expect_same_wherever_cut(std::string_view bytes) {
    const Transcript whole = read_as<Reader>(bytes);
    EXPECT_EQ(read_as<Reader>(bytes, 1, 1), whole);
    for (std::size_t cut = 1; cut < bytes.size(); ++cut) {
        ASSERT_EQ(read_as<Reader>(bytes, cut), whole) << "cut at byte " << cut;
    }
}

TEST(BothProtocols, ReadTheSameWhereverTheStreamIsCut) {
    expect_same_wherever_cut<text::Reader>(std::string(every_command) +
                                           "\r\nmove 1 1\r\ndraw x\r\n");
    expect_same_wherever_cut<binary::Reader>(every_request());
}

TEST(BinaryProtocol, GivesTheVerticesBeforeANonFiniteOne) {
    const std::vector<double> numbers{1, 2, 3, 4, 5, HUGE_VAL, 7, 8};
    const std::vector<std::uint32_t> moves{0, 3};
    EXPECT_THAT(read_as<binary::Reader>(encoded(Vertices{2, numbers, moves})),
                ElementsAre("M 1 2 0 1", "D 3 4 0 1",
                            "0: y of the vertex at index 2 is inf, not a finite number"));
}

TEST(BinaryProtocol, RefusesMalformedBatches) {
    const std::vector<double> numbers{1, 2, 3, 4};
    const auto fault = [&](std::size_t dimensions, const std::vector<std::uint32_t>& moves) {
        return read_as<binary::Reader>(encoded(Vertices{dimensions, numbers, moves})).at(0);
    };
    EXPECT_THAT(fault(0, {}), HasSubstr("2, 3 or 4 dimensions"));
    EXPECT_THAT(fault(3, {}), HasSubstr("not whole vertices"));
    EXPECT_THAT(fault(2, {1, 1}), HasSubstr("must rise"));
    EXPECT_THAT(fault(2, {2}), HasSubstr("index 2, in a batch of 2"));
}

TEST(BinaryProtocol, RefusesALongMessageBeforeItArrivesAndACutOne) {
    EXPECT_THAT(read_as<binary::Reader>(std::string("\0\0\0\xc9", 4)),
                ElementsAre(HasSubstr("201 bytes passes the limit message-bytes = 200")));
    EXPECT_THAT(read_as<binary::Reader>(std::string("\0\0\0\xc8xy", 6)),
                ElementsAre("fatal: the stream ends after 2 of a message's 200 bytes"));
}

template <std::size_t... kinds>
std::vector<Reply> every_reply(std::index_sequence<kinds...> /*kinds*/) {
    return {Reply(std::in_place_index<kinds>)...};
}

TEST(Replies, SurviveTheWire) {
    std::vector<Reply> replies =
        every_reply(std::make_index_sequence<std::variant_size_v<Reply>>());
    replies.emplace_back(
        JobReport{.job = 7, .state = JobState::done, .files = {"a", "b"}, .cut_mm = 2.5});
    replies.emplace_back(DeviceList{{{.name = "svg", .is_default = true}, {.name = "null"}}});
    for (const Reply& reply : replies) {
        const std::string message = binary::encode_reply(reply).substr(binary::frame_header_bytes);
        EXPECT_EQ(text::to_json(binary::decode_reply(message)), text::to_json(reply));
    }
}

TEST(Replies, CannotBeForgedByAClientsText) {
    const std::string lines = text::to_lines(
        JobReport{.job = 7, .state = JobState::done, .files = {"/a b"}, .name = "x\nok job=8"});
    EXPECT_THAT(lines,
                testing::StartsWith(R"(ok job=7 state=done file="/a b" name="x\u000aok job=8" )"));
    EXPECT_EQ(text::to_lines(Fault{3, 0, 7, "a\nb"}), "error line=3 job=7 a\\x0ab\n");
}

}  // namespace
}  // namespace plotd
