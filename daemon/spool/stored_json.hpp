// Stores records as JSON, and reads them back.
#pragma once

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/text/json.hpp"

namespace plotd {

// A member that is missing or null keeps its value, so a new member needs no migration.
template <class T>
void read_json(const text::Json& stored, T& value) {
    if (stored.is_null()) {
        return;
    }
    if constexpr (std::is_same_v<T, std::string>) {
        value.clear();
        for (const text::Json& part : stored) {  // one text, or its bytes
            value += part.is_string() ? part.get<std::string>() : std::string(1, part.get<char>());
        }
    } else if constexpr (std::is_arithmetic_v<T>) {
        stored.get_to(value);
    } else if constexpr (std::is_enum_v<T>) {
        // to_string() throws once the enumerators have run out.
        for (int i = 0; to_string(value = static_cast<T>(i)) != stored.get<std::string>(); ++i) {
        }
    } else if constexpr (text::Optional<T>) {
        read_json(stored, value.emplace());
    } else if constexpr (requires { typename T::mapped_type; }) {
        for (const auto& member : stored.items()) {
            read_json(member.value(), value[member.key()]);
        }
    } else if constexpr (requires { value.begin(); }) {
        if constexpr (requires { value.resize(0); }) {
            value.resize(stored.size());
        }
        for (std::size_t i = 0; i < value.size(); ++i) {
            read_json(stored.at(i), value[i]);
        }
    } else {
        T::fields(value, [&](const char* key, auto& member) {
            if (const auto found = stored.find(key); found != stored.end()) {
                read_json(*found, member);
            }
        });
    }
}

template <class Record>
std::string to_stored(const Record& record) {
    return text::json(record, text::Purpose::storage);
}

// Throws Error if it is no such record.
template <class Record>
Record from_stored(std::string_view stored) try {
    Record record;
    read_json(text::Json::parse(stored), record);
    return record;
} catch (const std::exception& error) {
    throw Error(std::string("a stored record is damaged: ") + error.what());
}

}  // namespace plotd
