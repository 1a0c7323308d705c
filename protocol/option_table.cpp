#include "plotd/protocol/option_table.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/spelling.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

double parse_quantity(const OptionSpec& spec, std::string_view text) {
    const double value = spec.type == OptionType::length  ? parse_length(text)
                         : spec.type == OptionType::speed ? parse_speed(text)
                                                          : parse_number(text);
    spec.check_range(value);
    if (spec.type == OptionType::whole && value != std::floor(value)) {
        throw Error("must be a whole number");
    }
    return value;
}

std::string wrapped(std::string_view text, std::string_view indent) {
    constexpr std::size_t width = 79;
    std::string lines;
    std::string line(indent);
    for (const std::string_view word : split(text, ' ')) {
        if (line.size() > indent.size() && line.size() + 1 + word.size() > width) {
            lines += std::exchange(line, indent) + '\n';
        }
        line.append(line.size() > indent.size() ? " " : "").append(word);
    }
    return lines + line + '\n';
}

}  // namespace

std::vector<std::string_view> OptionSpec::choice_list() const {
    return split(choices, '|');
}

void OptionSpec::check_range(double value) const {
    if (std::isinf(range.most) && value < range.least) {
        throw Error(fmt::format("{0} {1} is below the limit of {2} {1}", value, unit, range.least));
    }
    checked_range(value, range.least, range.most);
}

std::string OptionSpec::describe_values() const {
    switch (type) {
    case OptionType::flag:
        return "on, off";
    case OptionType::size:
        return "WxH or a paper's name";
    case OptionType::rect:
        return "X,Y,W,H";
    case OptionType::choice:
        return join(choice_list());
    default:
        const std::string bounds = std::isinf(range.least) ? ""
                                   : std::isinf(range.most)
                                       ? fmt::format("from {}", range.least)
                                       : fmt::format("{} to {}", range.least, range.most);
        return std::string(trim(fmt::format("{} {}", bounds, unit)));
    }
}

OptionTable operator+(OptionTable first, const OptionTable& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

std::string help_text(const OptionTable& table) {
    std::string text;
    for (const OptionSpec& spec : table) {
        text += fmt::format("  {}={}  {}\n", spec.name, spec.by_default, spec.describe_values());
        text +=
            wrapped((spec.when.empty() ? "" : fmt::format("With {}: ", spec.when)) +
                        std::string(spec.help) +
                        (spec.if_unset.empty() ? "" : fmt::format(" Default: {}.", spec.if_unset)),
                    "      ");
    }
    return text;
}

template <class T>
std::optional<T> TableReader::find(std::string_view name) {
    return parse(name, [&](std::string_view text) -> T {
        const OptionSpec& spec = *row(name);
        if constexpr (std::is_same_v<T, bool>) {
            return parse_flag(text);
        } else if constexpr (std::is_same_v<T, double>) {
            return parse_quantity(spec, text);
        } else if constexpr (std::is_same_v<T, Size>) {
            return parse_size(text);
        } else if constexpr (std::is_same_v<T, Rect>) {
            return parse_rect(text);
        } else {
            return std::string(spec.type == OptionType::choice
                                   ? spec.choice_list()[index_of(spec, lowercase(text))]
                                   : text);
        }
    });
}

template std::optional<bool> TableReader::find(std::string_view);
template std::optional<double> TableReader::find(std::string_view);
template std::optional<Size> TableReader::find(std::string_view);
template std::optional<Rect> TableReader::find(std::string_view);
template std::optional<std::string> TableReader::find(std::string_view);

std::vector<std::pair<const OptionSpec*, std::optional<std::string>>> TableReader::values_read() {
    std::vector<std::pair<const OptionSpec*, std::optional<std::string>>> values;
    for (const OptionSpec& spec : table_) {
        if (was_read(spec.name) && row(spec.name) == &spec) {
            values.emplace_back(&spec, text_of(spec));
        }
    }
    return values;
}

const OptionSpec* TableReader::row(std::string_view name) {
    if (std::ranges::count(table_, name, &OptionSpec::name) == 0) {
        throw std::logic_error(fmt::format("the option {} is not in its table", name));
    }
    const auto holds = [&](std::string_view condition) {
        const std::vector<std::string_view> sides = split(condition, '=');
        return row(sides[0])->type == OptionType::choice
                   ? is(sides[0], sides[1])
                   : get<double>(sides[0]) == parse_number(sides[1]);
    };
    const auto found = std::ranges::find_if(table_, [&](const OptionSpec& spec) {
        return spec.name == name && (spec.when.empty() || holds(spec.when));
    });
    return found == table_.end() ? nullptr : &*found;
}

std::optional<std::string> TableReader::text_of(const OptionSpec& spec) const {
    if (const auto found = given_.find(spec.name); found != given_.end()) {
        return found->second;
    }
    return spec.by_default.empty() ? std::nullopt : std::optional<std::string>(spec.by_default);
}

std::size_t TableReader::index_of(const OptionSpec& spec, std::string_view word) {
    const std::vector<std::string_view> words = spec.choice_list();
    const auto found = std::ranges::find(words, word);
    if (found == words.end()) {
        throw Error(quote(word) + " is not one of " + join(words) + suggestion(word, words));
    }
    return static_cast<std::size_t>(found - words.begin());
}

}  // namespace plotd
