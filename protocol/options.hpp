// KEY=VALUE settings, as jobs and device URIs carry them, and their checked reading.
#pragma once

#include <functional>
#include <initializer_list>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include "plotd/protocol/base/error.hpp"

namespace plotd {

// Keys are in lower case.
using Options = std::map<std::string, std::string, std::less<>>;

// Gives the value back, or throws Error.
double checked_range(double value, double least, double most);

// "on", "true", "yes" or "1", or their opposites.
bool parse_flag(std::string_view text);

// Adds "KEY=VALUE", in place of an earlier value.
void add_option(Options& options, std::string_view setting);

// Knows its key, so that a configuration file can point at the line.
class OptionError : public Error {
public:
    OptionError(std::string_view key, std::string_view cause);
    const std::string& key() const { return key_; }

private:
    std::string key_;
};

// Reads options by name and remembers the names, so that the rest can be refused as unknown.
class OptionReader {
public:
    explicit OptionReader(Options options) : options_(std::move(options)) {}

    std::optional<std::string> text(std::string_view key);

    // The value as `parse` reads it; its Error becomes an OptionError.
    template <class Parse>
    auto get(std::string_view key, Parse parse) -> std::optional<decltype(parse(key))> {
        const std::optional<std::string> value = text(key);
        try {
            return value ? std::optional(parse(*value)) : std::nullopt;
        } catch (const Error& error) {
            throw OptionError(key, error.what());
        }
    }

    std::optional<double> number(std::string_view key, double least, double most);
    std::optional<bool> flag(std::string_view key);

    // The value that the option names. The first choice is the default.
    template <class Value>
    Value choice(std::string_view key,
                 std::initializer_list<std::pair<std::string_view, Value>> choices) {
        const std::optional<std::string> given = word(key);
        std::string names;
        for (const auto& [name, value] : choices) {
            if (!given || name == *given) {
                return value;
            }
            names.append(names.empty() ? "" : ", ").append(name);
        }
        throw OptionError(key, quote(*given) + " is not one of " + names);
    }

    bool was_asked_for(std::string_view key) const { return asked_.contains(key); }

    // Throws for the first option that nothing has asked for.
    void refuse_unknown() const;

private:
    std::optional<std::string> word(std::string_view key);

    Options options_;
    std::set<std::string, std::less<>> asked_;
};

}  // namespace plotd
