// Counts what is left out or guessed, so that each kind is named once.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "plotd/clients/readers/svg/source.hpp"

namespace plotd::svg {

class Warnings {
public:
    // The message is the kind, and must be a literal.
    void add(std::string_view message, const char* where) {
        for (Kind& kind : kinds_) {
            if (kind.message == message) {
                ++kind.count;
                return;
            }
        }
        kinds_.push_back({message, where, 1});
    }

    // "NAME:LINE: message (3 in all)", with the line of the first.
    std::vector<std::string> lines(const Source& source) const {
        std::vector<std::string> lines;
        lines.reserve(kinds_.size());
        for (const Kind& kind : kinds_) {
            lines.push_back(source.locate(kind.first, kind.message) + " (" +
                            std::to_string(kind.count) + " in all)");
        }
        return lines;
    }

private:
    struct Kind {
        std::string_view message;
        const char* first;
        std::size_t count;
    };

    std::vector<Kind> kinds_;
};

inline constexpr std::string_view unreadable_value = "values that cannot be read are ignored";
inline constexpr std::string_view circular_reference =
    "references that lead back to themselves are not followed";
inline constexpr std::string_view external_file = "references to other files are not followed";

}  // namespace plotd::svg
