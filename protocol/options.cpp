#include "plotd/protocol/options.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/spelling.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd {

double checked_range(double value, double least, double most) {
    if (value < least || value > most) {
        throw Error(fmt::format("{} is not between {} and {}", value, least, most));
    }
    return value;
}

bool parse_flag(std::string_view text) {
    const std::string word = lowercase(text);
    if (word == "on" || word == "true" || word == "yes" || word == "1") {
        return true;
    }
    if (word == "off" || word == "false" || word == "no" || word == "0") {
        return false;
    }
    throw Error(fmt::format("{} is neither on nor off", quote(text)));
}

void add_option(Options& options, std::string_view setting) {
    const std::size_t equals = setting.find('=');
    if (equals == 0 || equals == std::string_view::npos) {
        throw Error(fmt::format("{} is not of the form KEY=VALUE", quote(setting)));
    }
    options[usual_spelling(setting.substr(0, equals))] = setting.substr(equals + 1);
}

OptionError::OptionError(std::string_view key, std::string_view cause)
    : Error(fmt::format("option {}: {}", quote(key), cause)), key_(key) {}

std::optional<std::string> OptionReader::text(std::string_view key) {
    asked_.emplace(key);
    const auto found = options_.find(key);
    return found == options_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<std::string> OptionReader::word(std::string_view key) {
    return get(key, lowercase);
}

std::optional<double> OptionReader::number(std::string_view key, double least, double most) {
    return get(key,
               [=](std::string_view v) { return checked_range(parse_number(v), least, most); });
}

std::optional<bool> OptionReader::flag(std::string_view key) {
    return get(key, parse_flag);
}

void OptionReader::refuse_unknown() const {
    for (const auto& [key, value] : options_) {
        if (!was_asked_for(key)) {
            const std::string known = asked_.empty() ? "none" : join(asked_);
            throw OptionError(key, fmt::format("unknown{}; the options here are: {}",
                                               suggestion(key, asked_), known));
        }
    }
}

}  // namespace plotd
