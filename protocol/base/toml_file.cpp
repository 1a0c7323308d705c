#include "plotd/protocol/base/toml_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <cmath>

#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {

toml::table parse_toml(std::string_view text, const std::string& name) {
    if (text.find('\0') != std::string_view::npos) {
        throw Error(name + ":1: this looks like UTF-16; TOML must be saved as UTF-8");
    }
    try {
        return toml::parse(text, name);
    } catch (const toml::parse_error& error) {
        throw Error(fmt::format("{}:{}: {}", name, error.source().begin.line, error.description()));
    }
}

toml::table parse_toml_file(const std::filesystem::path& path) {
    constexpr std::size_t largest = std::size_t{1} << 20;
    return parse_toml(Descriptor::open(path, O_RDONLY).read_all(largest), path);
}

const toml::node* TomlReader::find(std::string_view key) {
    asked_.emplace(key);
    return table_.get(key);
}

std::optional<std::string> TomlReader::text(std::string_view key) {
    const toml::node* const node = find(key);
    if (node != nullptr && !node->is_string()) {
        fail(key, "must be text in quotes");
    }
    return node != nullptr ? node->value<std::string>() : std::nullopt;
}

std::vector<std::string> TomlReader::texts(std::string_view key) {
    std::vector<std::string> items;
    if (const toml::array* const list = table_[key].as_array()) {
        find(key);
        for (const toml::node& item : *list) {
            if (!item.is_string()) {
                fail(key, "must list only strings");
            }
            items.push_back(item.value_or(std::string()));
        }
        return items;
    }
    const std::string all = text(key).value_or("");
    for (const std::string_view item : split(all, ',')) {
        if (!trim(item).empty()) {
            items.emplace_back(trim(item));
        }
    }
    return items;
}

std::optional<double> TomlReader::number(std::string_view key, double least, double most) {
    const toml::node* const node = find(key);
    if (node == nullptr) {
        return std::nullopt;
    }
    const double value = node->is_number() ? node->value_or(std::nan("")) : std::nan("");
    if (!(value >= least && value <= most)) {
        fail(key, fmt::format("must be a number from {} to {}", least, most));
    }
    return value;
}

std::optional<std::uint64_t> TomlReader::whole(std::string_view key, std::uint64_t least,
                                               std::uint64_t most) {
    const std::optional<double> value =
        number(key, static_cast<double>(least), static_cast<double>(most));
    if (value && *value != std::floor(*value)) {
        fail(key, "must be a whole number");
    }
    return value ? std::optional(static_cast<std::uint64_t>(*value)) : std::nullopt;
}

std::optional<bool> TomlReader::flag(std::string_view key) {
    const toml::node* const node = find(key);
    if (node != nullptr && !node->is_boolean()) {
        fail(key, "must be true or false");
    }
    return node != nullptr ? node->value<bool>() : std::nullopt;
}

std::optional<std::array<double, 2>> TomlReader::pair(std::string_view key) {
    const toml::node_view<const toml::node> list(find(key));
    if (!list) {
        return std::nullopt;
    }
    const std::array values{list[0].value_or(std::nan("")), list[1].value_or(std::nan(""))};
    if (list[2] || !(std::abs(values[0]) + std::abs(values[1]) < 1e10)) {
        fail(key, "must be two numbers, as in [10, 4]");
    }
    return values;
}

std::optional<TomlReader> TomlReader::table(std::string_view key) {
    const toml::node* const node = find(key);
    if (node == nullptr) {
        return std::nullopt;
    }
    if (!node->is_table()) {
        fail(key, "must be a table");
    }
    return TomlReader(*node->as_table(), fmt::format("{}{}.", prefix_, key));
}

std::string TomlReader::scalar(std::string_view key) {
    const toml::node_view<const toml::node> node(find(key));
    if (node.is_boolean()) {
        return node.value_or(false) ? "on" : "off";
    }
    return node.is_number() ? fmt::format("{}", node.value_or(0.0)) : required(key, text(key));
}

std::vector<std::string> TomlReader::keys() const {
    std::vector<std::string> keys;
    for (const auto& [key, value] : table_) {
        keys.emplace_back(key.str());
    }
    return keys;
}

std::string TomlReader::place(std::string_view key) const {
    const toml::node* const node = table_.get(key);
    const toml::source_region& source = node != nullptr ? node->source() : table_.source();
    return fmt::format("{}:{}: {}{}", source.path ? *source.path : "", source.begin.line, prefix_,
                       printable(key));
}

void TomlReader::fail(std::string_view key, std::string_view cause) const {
    throw Error(fmt::format("{}: {}", place(key), cause));
}

void TomlReader::refuse_unknown() const {
    for (const std::string& key : keys()) {
        if (!asked_.contains(key)) {
            fail(key, "unknown key; the keys here are " + join(asked_));
        }
    }
}

}  // namespace plotd
