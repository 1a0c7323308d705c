// Gives each colour its pen, in a file that numbers its own pens and may colour them.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "plotd/protocol/geometry/points.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {

// A pen keeps its number unless that is taken. If it draws in a second colour, that colour gets a
// pen of its own.
class PenNumbers {
public:
    // `by_colour` also lets pens of one colour share a number.
    explicit PenNumbers(bool by_colour) : by_colour_(by_colour) {}

    std::uint32_t number_for(std::uint32_t pen, std::optional<Colour> colour) {
        const Key key{by_colour_ && colour ? 0 : pen,
                      colour ? std::optional(colour->rgb) : std::nullopt};
        if (const auto known = numbers_.find(key); known != numbers_.end()) {
            return known->second;
        }
        if (taken_.size() >= max_pen_number) {
            return pen;
        }
        while (taken_.contains(first_free_)) {
            ++first_free_;
        }
        const std::uint32_t number = taken_.contains(pen) ? first_free_ : pen;
        taken_.insert(number);
        return numbers_[key] = number;
    }

private:
    using Key = std::pair<std::uint32_t, std::optional<std::uint32_t>>;

    bool by_colour_;
    std::map<Key, std::uint32_t> numbers_;
    std::set<std::uint32_t> taken_;
    std::uint32_t first_free_ = 1;
};

}  // namespace plotd
