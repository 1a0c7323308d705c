#include "plotd/clients/readers/sniffing.hpp"

#include <algorithm>

#include "plotd/clients/readers/dxf/records.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

// No command of the text protocol starts as these do.
std::string_view machine_language_of(std::string start) {
    start = lowercase(start) + "   ";
    const auto is_digit_at = [&](std::size_t i) { return start[i] >= '0' && start[i] <= '9'; };
    if (start.starts_with(";in;")) {
        return ".hpgl";
    }
    if (std::string_view("%(;").find(start[0]) != std::string_view::npos ||
        (std::string_view("gmn").find(start[0]) != std::string_view::npos && is_digit_at(1))) {
        return ".gcode";
    }
    const bool has_mnemonic =
        std::string_view("in df bp pu sp op pa pd ps sc ip co").find(start.substr(0, 2)) !=
        std::string_view::npos;
    const auto starts_command = [&](const char* command) { return start.starts_with(command); };
    const auto commands = {"ope", "pus", "inst", "pau", "sca", "sci", "con"};
    return start[0] == '\x1b' || (has_mnemonic && std::ranges::none_of(commands, starts_command) &&
                                  start[0] != ' ' && start[1] != ' ')
               ? ".hpgl"
               : "";
}

// Its first group is 0 SECTION, or 999 for a comment.
bool starts_as_dxf(std::string_view text) {
    const std::string_view first = trim(text.substr(0, text.find_first_of("\r\n")));
    return first == "999" || (first == "0" && trim(text.substr(1, 32)).starts_with("SECTION"));
}

bool starts_with_any(std::string_view text, std::initializer_list<std::string_view> starts) {
    return std::ranges::any_of(starts,
                               [&](std::string_view start) { return text.starts_with(start); });
}

}  // namespace

std::string_view ending_by_first_bytes(std::string_view head) {
    if (head.starts_with(dxf::binary_mark)) {
        return ".dxf";
    }
    const std::string_view text =
        head.substr(std::min(head.find_first_not_of(blanks_and_marks), head.size()));
    if (text.starts_with('<') || head.starts_with('\x1f')) {
        return ".svg";
    }
    if (starts_with_any(text, {"%PDF-", "%!", "\xc5\xd0\xd3\xc6"})) {
        return ".pdf";
    }
    return starts_as_dxf(text) ? ".dxf" : machine_language_of(std::string(text.substr(0, 4)));
}

// Prose can start like HP-GL or G-code, so a file of those two must also hold a move.
std::string_view ending_by_content(std::string_view bytes) {
    const std::string_view first = ending_by_first_bytes(bytes);
    if (!first.empty() && first != ".hpgl" && first != ".gcode") {
        return first;
    }
    std::string text = lowercase(bytes.substr(0, 1 << 16));
    std::erase(text, '\0');
    std::ranges::replace(text, '\r', '\n');
    for (const std::string_view whole_line : split(text, '\n')) {
        const std::string_view line = trim(whole_line);
        const bool has_digits = line.find_first_of("0123456789") != std::string_view::npos;
        if (starts_with_any(line, {"open ", "move ", "circle "}) && has_digits) {
            return ".plot";
        }
        if (starts_with_any(line, {"facet normal", "v "}) && has_digits) {
            return line.starts_with('v') ? ".obj" : ".stl";
        }
        if (starts_with_any(line, {"g", "n"}) && line.find_first_of("0123456789") == 1 &&
            line.find_first_of("xy") != std::string_view::npos) {
            return ".gcode";
        }
        for (const std::string_view instruction : split(line, ';')) {
            if (starts_with_any(trim(instruction), {"pu", "pd", "pa", "sp"}) &&
                trim(instruction).find_first_not_of(' ', 2) ==
                    trim(instruction).find_first_of("-0123456789") &&
                trim(instruction).size() > 2) {
                return ".hpgl";
            }
        }
    }
    return bytes.starts_with('\x1b') || first == ".gcode" ? first : "";
}

}  // namespace plotd
