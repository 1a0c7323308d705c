// Counts what a reader leaves out or guesses, so that each kind is named once.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

namespace plotd {

struct WarningList {
    std::vector<std::string> all;  // what was left out or guessed, each kind once with its count

    // Those that tell of ink which a viewer shows and the pen will not draw. They stop a machine
    // before the pen moves.
    std::vector<std::string> losses;

    void add(std::string sentence) { all.push_back(std::move(sentence)); }
    void add_loss(std::string sentence) {
        losses.push_back(sentence);
        add(std::move(sentence));
    }
};

// A message is a kind. `Place` is whatever the reader has at hand to tell where in the file it is.
template <class Place>
class WarningCounter {
public:
    void add(std::string_view message, Place place) { count(message, place, false, 1); }

    // For ink that a viewer shows, and that will not be drawn.
    void add_loss(std::string_view message, Place place) { count(message, place, true, 1); }

    void add_all(const WarningCounter& other) {
        for (const Kind& kind : other.kinds_) {
            count(kind.message, kind.first, kind.is_loss, kind.count);
        }
    }

    bool has_losses() const { return std::ranges::any_of(kinds_, &Kind::is_loss); }
    void drop_losses() {
        std::erase_if(kinds_, [](const Kind& kind) { return kind.is_loss; });
    }

    // Each is "NAME:LINE: message (3 in all)". `locate` words the first place and the message.
    template <class Locate>
    WarningList list(Locate locate) const {
        WarningList list;
        for (const Kind& kind : kinds_) {
            std::string sentence =
                fmt::format("{} ({} in all)", locate(kind.first, kind.message), kind.count);
            kind.is_loss ? list.add_loss(std::move(sentence)) : list.add(std::move(sentence));
        }
        return list;
    }

private:
    // So that a file of nonsense does not fill the screen. Losses have as many again, so that
    // remarks cannot crowd them out.
    static constexpr std::ptrdiff_t most_kinds = 20;
    static constexpr std::string_view other_kinds = "other things are left out too";

    struct Kind {
        std::string message;
        Place first;
        bool is_loss;
        std::size_t count;
    };

    void count(std::string_view message, Place place, bool is_loss, std::size_t times) {
        for (Kind& kind : kinds_) {
            if (kind.is_loss == is_loss && kind.message == message) {
                kind.count += times;
                return;
            }
        }
        if (message != other_kinds &&
            std::ranges::count(kinds_, is_loss, &Kind::is_loss) >= most_kinds) {
            return count(other_kinds, place, is_loss, times);
        }
        kinds_.push_back({std::string(message), place, is_loss, times});
    }

    std::vector<Kind> kinds_;
};

// For a reader that knows its line.
using Omissions = WarningCounter<std::size_t>;

inline WarningList list_warnings(const Omissions& omissions, const std::string& name) {
    return omissions.list([&](std::size_t line, std::string_view message) {
        return fmt::format("{}:{}: {}", name, line, message);
    });
}

inline constexpr std::string_view missing_glyph = "characters without a glyph are drawn as boxes";

}  // namespace plotd
