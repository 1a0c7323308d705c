// How the value of a flag is parsed, and what the help calls it.
#pragma once

#include <CLI/CLI.hpp>

#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/option_table.hpp"

namespace plotd::cli {

inline std::string value_name(const OptionSpec& spec) {
    if (spec.type == OptionType::size || spec.unit.empty()) {
        return spec.type == OptionType::size ? "WxH|NAME" : spec.describe_values();
    }
    std::string name(spec.unit);
    std::ranges::transform(name, name.begin(), [](char c) {
        return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    });
    return name;
}

template <class Value, class Parse>
CLI::Option* add_parsed(CLI::App& app, const std::string& name, Value& value, Parse parse,
                        const char* help) {
    const auto store = [&value, name, parse](const std::string& text) {
        try {
            value = parse(text);
        } catch (const Error& error) {
            throw CLI::ValidationError(name, error.what());
        }
    };
    return app.add_option_function<std::string>(name, store, help);
}

template <class Length>
CLI::Option* add_length(CLI::App& app, const std::string& name, Length& length, const char* help) {
    return add_parsed(app, name, length, parse_length, help)->type_name("MM");
}

}  // namespace plotd::cli
