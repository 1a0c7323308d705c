// Records as JSON. A record lists its members in a static function `fields`.
#pragma once

#include <cmath>
#include <nlohmann/json.hpp>
#include <optional>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd::text {

using Json = nlohmann::ordered_json;

// A report's numbers are rounded. What is stored is read back exactly.
enum class Purpose { report, storage };

template <class T>
concept Optional = std::same_as<T, std::optional<typename T::value_type>>;

// To a thousandth, and finite.
inline double reported(double number) {
    return std::round(std::fmax(std::fmin(number, 1e15), -1e15) * 1000) / 1000;
}

template <class T>
Json as_json(const T& value, Purpose purpose) {
    if constexpr (std::is_same_v<T, double>) {
        const double number = purpose == Purpose::report ? reported(value) : value;
        const bool is_whole = purpose == Purpose::report && number == std::trunc(number);
        return is_whole ? Json(static_cast<std::int64_t>(number)) : Json(number);
    } else if constexpr (std::is_same_v<T, std::string>) {
        // A path need not be UTF-8, so such a one is stored as a list of its bytes.
        const bool is_text = purpose == Purpose::report || is_utf8(value);
        return is_text ? Json(value) : Json(std::vector<char>(value.begin(), value.end()));
    } else if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, Json>) {
        return value;
    } else if constexpr (std::is_same_v<T, Bytes>) {
        return hexadecimal(value.value);
    } else if constexpr (std::is_enum_v<T>) {
        return to_string(value);
    } else if constexpr (Optional<T>) {
        return value ? as_json(*value, purpose) : Json();
    } else if constexpr (requires { typename T::mapped_type; }) {
        Json object = Json::object();
        for (const auto& [key, item] : value) {
            object[key] = as_json(item, purpose);
        }
        return object;
    } else if constexpr (requires { value.begin(); }) {
        Json list = Json::array();
        for (const auto& item : value) {
            list.push_back(as_json(item, purpose));
        }
        return list;
    } else {
        Json object = Json::object();
        T::fields(value, [&](const char* key, const auto& member) {
            object[key] = as_json(member, purpose);
        });
        return object;
    }
}

// It is all ASCII, so that no user's text can drive a terminal.
template <class T>
std::string json(const T& value, Purpose purpose = Purpose::report) {
    return as_json(value, purpose).dump(-1, ' ', true, Json::error_handler_t::replace);
}

}  // namespace plotd::text
