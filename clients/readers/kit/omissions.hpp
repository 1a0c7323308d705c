// Counts what a reader leaves out, so that each kind is named once.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

namespace plotd {

class Omissions {
public:
    void add(std::string_view message, std::size_t line) {
        // Only so many kinds are named, so that a file of nonsense does not fill the screen.
        message = kinds_.size() >= most_kinds && find(message) == kinds_.end()
                      ? "other things are left out too"
                      : message;
        const auto known = find(message);
        ++(known != kinds_.end() ? *known : kinds_.emplace_back(Kind{std::string(message), line}))
              .count;
    }

    // Each is "NAME:LINE: message (3 in all)", where LINE is that of the first occurrence.
    std::vector<std::string> lines(const std::string& name) const {
        std::vector<std::string> lines;
        lines.reserve(kinds_.size());
        for (const Kind& kind : kinds_) {
            lines.push_back(
                fmt::format("{}:{}: {} ({} in all)", name, kind.line, kind.message, kind.count));
        }
        return lines;
    }

private:
    static constexpr std::size_t most_kinds = 20;

    struct Kind {
        std::string message;
        std::size_t line;
        std::size_t count = 0;
    };

    std::vector<Kind>::iterator find(std::string_view message) {
        return std::ranges::find(kinds_, message, &Kind::message);
    }

    std::vector<Kind> kinds_;
};

}  // namespace plotd
