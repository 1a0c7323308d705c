#include "plotd/drivers/kit/link/identify.hpp"

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

using namespace std::chrono_literals;

struct Signature {
    std::string_view words;  // in a line that the machine says
    std::string_view uri;
    bool needs_baud = true;
};

// The first that fits counts.
constexpr auto signatures = std::to_array<Signature>({
    {"EBB", "ebb:?model=v3", false},  // its port is USB itself
    {"FluidNC", "gcode:?firmware=fluidnc"},
    {"GrblHAL", "gcode:?firmware=grblhal"},
    {"grblHAL", "gcode:?firmware=grblhal"},
    {"DrawCore", "gcode:?model=idraw"},
    {"Grbl ", "gcode:?firmware=grbl"},
    {"Marlin", "gcode:?firmware=marlin"},
});

Task<std::vector<std::string>> lines_within(ProtocolIo& io, Duration wait) {
    constexpr std::size_t most_lines = 200;
    const Time deadline = io.now() + wait;
    std::vector<std::string> lines;
    while (lines.size() < most_lines) {
        std::optional<std::string> line = co_await io.line_by(deadline);
        if (!line) {
            break;
        }
        lines.push_back(std::move(*line));
    }
    co_return lines;
}

std::optional<Identity> recognised(const std::vector<std::string>& lines) {
    for (const std::string& line : lines) {
        refuse_klipper(line);
    }
    for (const Signature& signature : signatures) {
        for (const std::string& line : lines) {
            if (line.find(signature.words) != std::string::npos) {
                return Identity{DeviceUri::parse(signature.uri), printable(line.substr(0, 80)),
                                signature.needs_baud};
            }
        }
    }
    return std::nullopt;
}

// Such as <Hold:0|MPos:…>, or in Grbl 0.9 <Hold,MPos:…>.
std::optional<std::string> grbl_status_in(const std::vector<std::string>& lines) {
    const auto found = std::ranges::find_if(lines, [](const std::string& line) {
        return line.starts_with('<') && line.ends_with('>') && line[1] >= 'A' && line[1] <= 'Z' &&
               printable(line) == line;
    });
    return found == lines.end() ? std::nullopt : std::optional(*found);
}

// A reset makes Grbl print its banner, which tells its variants apart. A reset also discards a
// running job, so a busy machine is not reset.
Task<Identity> identify_grbl(ProtocolIo& io, std::string status) {
    Identity grbl{DeviceUri::parse("gcode:?firmware=grbl"), status.substr(0, 80)};
    grbl.is_busy = !status.starts_with("<Idle") && !status.starts_with("<Alarm") &&
                   !status.starts_with("<Sleep") && !status.starts_with("<Check");
    if (grbl.is_busy) {
        co_return grbl;
    }
    io.send("\x18");
    std::vector<std::string> lines = co_await lines_within(io, 1500ms);
    if (!recognised(lines)) {
        io.send("$I\n");  // FluidNC's banner can be switched off
        lines = co_await lines_within(io, 500ms);
    }
    co_return recognised(lines).value_or(grbl);
}

// A model's name has a digit, as in 7475A or DXY-1300.
Task<std::optional<Identity>> identify_hpgl(ProtocolIo& io) {
    io.send("\x1b.(\x1b.J\x1b.KOI;");
    const std::vector<std::string> lines = co_await lines_within(io, 2s);
    if (lines.empty() || printable(lines.front()) != lines.front() ||
        lines.front().find_first_of("0123456789") == std::string::npos) {
        co_return std::nullopt;
    }
    co_return Identity{DeviceUri::parse("hpgl:"), lines.front().substr(0, 80)};
}

}  // namespace

void refuse_klipper(std::string_view line) {
    if (line.find("FIRMWARE_NAME:Klipper") != line.npos || line.starts_with("// Klipper state")) {
        throw Error(
            "this machine runs Klipper, which plotd cannot drive. Marlin's commands would make it "
            "lose its homing.");
    }
}

Task<std::optional<Identity>> identify_machine(ProtocolIo& io, unsigned baud) {
    if (baud <= 9600) {
        co_return co_await identify_hpgl(io);
    }
    std::vector<std::string> lines = co_await lines_within(io, 2500ms);  // it may be booting
    if (!recognised(lines)) {
        io.send("?");
        lines = co_await lines_within(io, 500ms);
        if (const std::optional<std::string> status = grbl_status_in(lines)) {
            co_return co_await identify_grbl(io, *status);
        }
        io.send("\rV\r\nM115\r\n");
        lines = co_await lines_within(io, 1500ms);
    }
    co_return recognised(lines);
}

}  // namespace plotd
