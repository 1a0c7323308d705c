#include "plotd/clients/readers/kit/read_options.hpp"

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/ink_options.hpp"

namespace plotd {

void ReadOptions::check() const {
    TableReader reader = values();
    for (const OptionSpec& spec : all_reading_options()) {
        if (spec.type == OptionType::flag) {
            reader.find<bool>(spec.name);
        } else if (spec.type == OptionType::choice) {
            reader.find<std::string>(spec.name);
        } else if (spec.type != OptionType::text) {
            reader.find<double>(spec.name);
        }
    }
    paper();
}

std::vector<std::string> ReadOptions::list(std::string_view name) const {
    const std::optional<std::string> text = values().find<std::string>(name);
    if (!text) {
        return {};
    }
    const std::vector<std::string_view> lines = split(*text, '\n');
    return {lines.begin(), lines.end()};
}

std::optional<FillMode> ReadOptions::fills() const {
    if (!given.contains("fill")) {
        return std::nullopt;
    }
    switch (values().choice<FillStyle>("fill")) {
    case FillStyle::outline:
        return FillMode::outline;
    case FillStyle::hatch:
        return FillMode::hatch;
    case FillStyle::none:
        return FillMode::none;
    default:
        return FillMode::paint;
    }
}

std::optional<Colour> ReadOptions::paper() const {
    return values().parse("paper-colour", parse_ink_colour);
}

FillMode ReadOptions::fills_in_lines() const {
    return fills() == FillMode::paint ? FillMode::outline : fills().value_or(FillMode::outline);
}

bool ReadOptions::wants_looks() const {
    return (fills() != FillMode::outline && fills() != FillMode::none) ||
           values().find<std::string>("stroke") == "width";
}

bool ReadOptions::wants_own_fonts() const {
    return !given.contains("font") && wants_background();
}

bool ReadOptions::wants_background() const {
    return fills() ? fills() == FillMode::paint : values().find<std::string>("stroke") != "width";
}

std::uint64_t ReadOptions::sheet() const {
    return static_cast<std::uint64_t>(values().get<double>("sheet"));
}

double ReadOptions::turns() const {
    return values().find<double>("turns").value_or(values().get<bool>("spin") ? 1 : 0);
}

}  // namespace plotd
