#include "plotd/clients/readers/kit/read_options.hpp"

#include "plotd/protocol/base/strings.hpp"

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
    return given.contains("fill") ? std::optional(values().choice<FillMode>("fill")) : std::nullopt;
}

std::uint64_t ReadOptions::sheet() const {
    return static_cast<std::uint64_t>(values().get<double>("sheet"));
}

double ReadOptions::turns() const {
    return values().find<double>("turns").value_or(values().get<bool>("spin") ? 1 : 0);
}

}  // namespace plotd
