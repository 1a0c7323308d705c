// The C++ client's calls, against the requests that plotd.proto defines.

#include <gmock/gmock.h>
#include <sys/socket.h>

#include <array>
#include <fstream>
#include <map>
#include <regex>
#include <set>

#include "clients/recording_canvas.hpp"
#include "plotd/client.hpp"
#include "source_folder.hpp"

namespace plotd {
namespace {

// A request's field number, and its verb or 0.
using RequestKind = std::pair<unsigned, unsigned>;

// The `NAME = NUMBER` lines of the first block in `text` that starts with `heading`.
std::map<unsigned, std::string> numbered_lines(const std::string& text,
                                               const std::string& heading) {
    const std::size_t start = text.find(heading);
    const std::string block = text.substr(start, text.find('}', start) - start);
    const std::regex line(R"(\n +([\w ]+) = (\d+);)");
    std::map<unsigned, std::string> lines;
    for (std::sregex_iterator it(block.begin(), block.end(), line), end; it != end; ++it) {
        lines[static_cast<unsigned>(std::stoul((*it)[2]))] = (*it)[1];
    }
    return lines;
}

std::map<RequestKind, std::string> requests_of_the_protocol() {
    std::string proto;
    std::getline(std::ifstream(source_folder() / "protocol/plotd.proto"), proto, '\0');
    std::map<RequestKind, std::string> requests;
    for (const auto& [field, declaration] : numbered_lines(proto, "oneof command")) {
        const std::string type = declaration.substr(0, declaration.find(' '));
        const std::size_t verbs = proto.find("message " + type + " {\n  enum Verb");
        if (verbs == std::string::npos) {
            requests[{field, 0}] = declaration;
            continue;
        }
        for (const auto& [verb, name] : numbered_lines(proto.substr(verbs), "enum Verb")) {
            requests[{field, verb}] = name;
        }
    }
    return requests;
}

unsigned take_varint(std::string_view& bytes) {
    unsigned value = 0;
    for (unsigned shift = 0;; shift += 7) {
        const auto byte = static_cast<unsigned char>(bytes.at(0));
        bytes.remove_prefix(1);
        value |= (byte & 127U) << shift;
        if (byte < 128) {
            return value;
        }
    }
}

// Where a request has verbs, its verb is its field 1.
std::set<RequestKind> kinds_in(std::string_view stream,
                               const std::map<RequestKind, std::string>& known) {
    std::set<RequestKind> kinds;
    while (!stream.empty()) {
        std::size_t length = 0;
        for (const char byte : stream.substr(0, 4)) {
            length = length << 8 | static_cast<unsigned char>(byte);
        }
        std::string_view request = stream.substr(4, length);
        stream.remove_prefix(4 + length);
        const unsigned field = take_varint(request) >> 3;
        const bool is_empty = take_varint(request) == 0;
        const bool has_verb = known.contains({field, 1}) && !is_empty && take_varint(request) == 8;
        kinds.emplace(field, has_verb ? take_varint(request) : 0);
    }
    return kinds;
}

void make_every_drawing_call(Canvas& canvas) {
    canvas.dot(1, 2);
    canvas.close();
    canvas.quadratic({}, {});
    canvas.cubic({}, {}, {});
    canvas.ellipse(1, 2, 3, 4);
    canvas.text(1, 2, "A");
    canvas.pen(1);
    canvas.projection(Perspective{});
    canvas.viewport({});
    canvas.push();
    canvas.translate(1, 2);
    canvas.pop();
    canvas.reset_transform();
    canvas.begin_fill();
    canvas.vertex({});
    canvas.end_shape();
    canvas.begin_clip();
    canvas.unite_clips();
    canvas.intersect_clips();
    canvas.pop_clip();
    canvas.scissor({});
    canvas.appearance({});
    canvas.texture({});
    canvas.seed({});
    canvas.mesh({});
    canvas.instance({});
}

// No daemon answers, so each call throws once it has sent its request.
void make_every_request(Client& client) {
    const std::vector<std::function<void()>> calls{
        [&] { client.frame(); },
        [&] { client.open(); },
        [&] { client.sync(); },
        [&] { client.end(); },
        [&] { client.scan(); },
        [&] { client.status(); },
        [&] { client.console(); },
        [&] { client.jobs(); },
        [&] { client.show(); },
        [&] { client.pause(); },
        [&] { client.start(); },
        [&] { client.cancel(); },
        [&] { client.trace(); },
        [&] { client.reprint(1); },
        [&] { client.fetch(1); },
        [&] { client.watch(1, {}); },
        [&] { client.pen_up(); },
        [&] { client.pen_down(); },
        [&] { client.jog(1, 2); },
        [&] { client.home(); },
        [&] { client.set_origin(); },
        [&] { client.set_corner(); },
        [&] { client.motors_off(); },
        [&] { client.set("p"); },
        [&] { client.add("p", "null:"); },
        [&] { client.remove("p"); },
        [&] { client.reload(); },
        [&] { client.identify("port"); },
        [&] { client.set_up(); },
        [&] { client.name_machine("p", "LEFT"); },
        [&] { client.machine_is_same("p"); },
        [&] { client.machine_was_replaced("p"); },
    };
    for (const auto& call : calls) {
        EXPECT_THROW(call(), Error);
    }
}

TEST(ClientCalls, EveryRequestOfTheProtocolHasOne) {
    auto [ours, daemons] = socket_pair("the test");
    const std::string_view welcome("\0\0\0\2\x12\0", 6);
    daemons.write(welcome);
    ::shutdown(daemons.number(), SHUT_WR);
    {
        Client client(std::move(ours));
        make_every_drawing_call(client);
        make_every_request(client);
    }

    std::map<RequestKind, std::string> without_a_call = requests_of_the_protocol();
    ASSERT_GT(without_a_call.size(), 50U);
    for (const RequestKind& kind : kinds_in(daemons.read_all(1U << 20), without_a_call)) {
        EXPECT_EQ(without_a_call.erase(kind), 1U);
    }
    EXPECT_THAT(without_a_call, testing::IsEmpty());
}

TEST(ClientCalls, RectanglesAndPolygonsAreClosedAndADotHasNoLength) {
    RecordingCanvas canvas;
    canvas.rect(10, 20, 30, 5);
    canvas.polygon(std::array{0.0, 0.0, 3.0, 0.0, 3.0, 4.0});
    canvas.dot(7, 8);
    canvas.flush();
    ASSERT_EQ(canvas.strokes.size(), 3U);
    EXPECT_EQ(canvas.strokes[0].points[2], (PagePoint{40, 25}));
    EXPECT_EQ(canvas.strokes[2].points.size(), 2U);
    EXPECT_DOUBLE_EQ(canvas.length(), 70 + 12);
}

TEST(ClientCalls, APolylineOrAPolygonOfOnePointIsADot) {
    RecordingCanvas canvas;
    canvas.polyline(std::array{7.0, 8.0});
    canvas.polygon(std::array{7.0, 8.0, 1.0}, 3);
    canvas.flush();
    ASSERT_EQ(canvas.strokes.size(), 2U);
    for (const RecordingCanvas::Stroke& dot : canvas.strokes) {
        EXPECT_EQ(dot.points, std::vector(2, PagePoint{7, 8}));
    }
}

}  // namespace
}  // namespace plotd
