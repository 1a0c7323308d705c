// Writes a record as JSON. A record lists its members in a static function `fields`.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <optional>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd::text {

inline std::string json(const std::string& text) {
    return json_string(text);
}

inline std::string json(const Bytes& bytes) {
    return '"' + hexadecimal(bytes.value) + '"';
}

inline std::string json(JobState state) {
    return json_string(to_string(state));
}

inline std::string json(bool flag) {
    return flag ? "true" : "false";
}

inline std::string json(std::uint64_t number) {
    return std::to_string(number);
}

// JSON has no infinity and no NaN.
inline std::string json(double number) {
    return fmt::format("{}", std::round(std::fmax(std::fmin(number, 1e15), -1e15) * 1000) / 1000);
}

template <class Item>
std::string json(const std::vector<Item>& list);

template <class Item>
std::string json(const std::optional<Item>& item);

// Text that is JSON already.
struct RawJson {
    std::string text = "null";
};

inline std::string json(const RawJson& raw) {
    return raw.text;
}

template <class Record>
std::string json(const Record& record) {
    std::vector<std::string> members;
    Record::fields(record, [&](const char* key, const auto& value) {
        members.push_back(fmt::format("\"{}\":{}", key, json(value)));
    });
    return "{" + join(members, ",") + "}";
}

template <class Item>
std::string json(const std::vector<Item>& list) {
    std::vector<std::string> items;
    items.reserve(list.size());
    for (const Item& item : list) {
        items.push_back(json(item));
    }
    return "[" + join(items, ",") + "]";
}

template <class Item>
std::string json(const std::optional<Item>& item) {
    return item ? json(*item) : "null";
}

}  // namespace plotd::text
