// What the parsers of the text protocol's commands are made of.
#pragma once

#include <array>
#include <limits>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/command.hpp"
#include "plotd/protocol/text/words.hpp"

namespace plotd::text {

struct Syntax {
    std::string_view name;
    std::string_view arguments;
    Command (*parse)(Words&);
};

std::span<const Syntax> drawing_syntax();
std::span<const Syntax> shape_syntax();
std::span<const Syntax> mesh_syntax();
std::span<const Syntax> request_syntax();

// The line does not have the command's form; the message will add that form.
class UsageError : public Error {
public:
    using Error::Error;
};

// A command's numbers, in one of the counts that it allows.
class Numbers {
public:
    Numbers(Words& words, std::initializer_list<std::size_t> counts) {
        for (; !words.empty(); ++count_) {
            double value = 0;
            if (!words.take_finite_number(value)) {
                if (words.at_setting()) {
                    break;
                }
                value = parse_number(words.take());
            }
            values_[std::min(count_, values_.size() - 1)] = value;
        }
        if (std::ranges::find(counts, count_) == counts.end()) {
            throw UsageError(counted(count_, "number"));
        }
    }

    std::size_t size() const { return count_; }
    std::span<const double> all() const { return std::span(values_).first(count_); }
    double operator[](std::size_t i) const { return values_[i]; }
    double get(std::size_t i, double otherwise) const {
        return i < count_ ? values_[i] : otherwise;
    }
    Vector3 vector(std::size_t i) const { return {values_[i], values_[i + 1], values_[i + 2]}; }

    // From X, Y, width and height.
    Rect area() const {
        const Rect area{values_[0], values_[1], values_[0] + values_[2], values_[1] + values_[3]};
        if (!std::isfinite(area.right) || !std::isfinite(area.bottom)) {
            throw Error("its far corner is too large a number");
        }
        return area;
    }

    // The `index`th of `points` points, which share the numbers equally.
    Point point(std::size_t index, std::size_t points) const {
        return Vertices{count_ / points, all(), {}}[index];
    }

private:
    std::array<double, 16> values_;
    std::size_t count_ = 0;
};

inline std::uint32_t parse_small_number(std::string_view word) {
    if (word.empty()) {
        throw UsageError("no number");
    }
    const std::uint64_t number = parse_whole_number(word);
    if (number > std::numeric_limits<std::uint32_t>::max()) {
        throw Error(std::to_string(number) + " is too large");
    }
    return static_cast<std::uint32_t>(number);
}

inline void require_keyword(Words& words, std::string_view keyword) {
    if (!words.take(keyword)) {
        throw UsageError(words.empty() ? "nothing" : quote(words.take()));
    }
}

inline Options parse_options(Words& words) {
    Options options;
    while (!words.empty()) {
        add_option(options, words.take_setting());
    }
    return options;
}

template <class Plain>
Command parse_plain(Words& /*words*/) {
    return Plain{};
}

}  // namespace plotd::text
