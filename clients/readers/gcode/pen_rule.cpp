#include "plotd/clients/readers/gcode/pen_rule.hpp"

#include <cmath>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd::gcode_reader {
namespace {

// A signal's first row gives its usual name. Names match as prefixes, so longer ones come first.
constexpr auto signal_names = std::to_array<std::pair<std::string_view, Signal>>({
    {"z", Signal::z},
    {"spindle", Signal::spindle},
    {"servo", Signal::servo},
    {"m300", Signal::tone},
    {"fan", Signal::fan},
    {"coolant", Signal::coolant},
    {"pin", Signal::pin},
    {"axis", Signal::axis},
    {"reverse", Signal::reverse},
    {"macro", Signal::macro},
    {"extrusion", Signal::extrusion},
    {"g1", Signal::feed},
    {"m280", Signal::servo},
    {"m106", Signal::fan},
    {"m42", Signal::pin},
    {"m3", Signal::spindle},
    {"m4", Signal::spindle},
    {"m7", Signal::coolant},
    {"m8", Signal::coolant},
    {"s", Signal::spindle},
    {"e", Signal::extrusion},
});

// `test` is what follows the signal's name.
PenRule rule_for(Signal signal, std::string_view test) {
    if (test.starts_with('p')) {
        test.remove_prefix(std::min(test.find_first_not_of("0123456789", 1), test.size()));
    }
    test = without_prefix(test, "s");
    if (test.empty()) {
        return signal == Signal::z ? PenRule{signal, -PenRule::unbounded, 0} : PenRule{signal};
    }
    const std::string_view sign = test.substr(0, test.find_first_not_of("<>="));
    const auto level =
        static_cast<float>(std::clamp(parse_number(test.substr(sign.size())), -1e12, 1e12));
    if (sign == "<" || sign == "<=" || (sign.empty() && signal == Signal::z)) {
        return {signal, PenRule::floor_for(signal, level),
                sign == "<" ? std::nextafter(level, -PenRule::unbounded) : level};
    }
    if (sign == ">" || sign == ">=") {
        return {signal, sign == ">" ? std::nextafter(level, PenRule::unbounded) : level};
    }
    return {signal, level, level};
}

}  // namespace

PenRule PenRule::parse(std::string_view text) {
    std::string rule = lowercase(text);
    std::erase(rule, ' ');
    rule = rule == "m5" ? "spindle=0" : rule;
    for (const auto& [name, signal] : signal_names) {
        try {
            if (rule.starts_with(name)) {
                return rule_for(signal, std::string_view(rule).substr(name.size()));
            }
        } catch (const Error&) {
            break;
        }
    }
    throw Error(quote(text) +
                " is no rule for the pen. Examples are z<=0, spindle, spindle=30, servo=25, "
                "extrusion and g1");
}

std::string PenRule::to_text() const {
    const std::string_view name =
        std::ranges::find(signal_names, signal, &std::pair<std::string_view, Signal>::second)
            ->first;
    if (low == least_on && high == unbounded) {
        return std::string(name);
    }
    return fmt::format("{}{}{}", name, low == high ? "=" : (high == unbounded ? ">=" : "<="),
                       high == unbounded ? low : high);
}

bool PenRule::draws_rapids(const Program& program) const {
    return std::ranges::none_of(program.moves, [&](const ToolMove& move) {
        return move.goes && !move.is_rapid() && is_down(move);
    });
}

}  // namespace plotd::gcode_reader
