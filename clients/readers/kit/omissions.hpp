// Counts what a reader leaves out or guesses, so that each kind is named once.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

namespace plotd {

// A warning about how a pen draws a shape is untrue of a raster, which shows its Appearance.
enum class Concern { all, pens, rasters, loss };

struct WarningList {
    std::vector<std::string> all;  // what was left out or guessed, each kind once with its count

    // Those that tell of ink which a viewer shows and the pen will not draw. They stop a machine
    // before the pen moves.
    std::vector<std::string> losses;

    std::vector<std::string> on_raster;  // in place of `all`, for a job that goes only to rasters

    void add(const std::string& sentence, Concern concern = Concern::all) {
        if (concern != Concern::rasters) {
            all.push_back(sentence);
        }
        if (concern != Concern::pens) {
            on_raster.push_back(sentence);
        }
        if (concern == Concern::loss) {
            losses.push_back(sentence);
        }
    }
    void add_loss(const std::string& sentence) { add(sentence, Concern::loss); }

    void append(const WarningList& more) {
        for (const auto list : {&WarningList::all, &WarningList::losses, &WarningList::on_raster}) {
            std::ranges::copy(more.*list, std::back_inserter(this->*list));
        }
    }
};

// A message is a kind. `Place` is whatever the reader has at hand to tell where in the file it is.
template <class Place>
class WarningCounter {
public:
    void add(std::string_view message, Place place, Concern concern = Concern::all) {
        count(message, place, concern, 1);
    }

    // For ink that a viewer shows, and that will not be drawn.
    void add_loss(std::string_view message, Place place) {
        count(message, place, Concern::loss, 1);
    }

    void add_all(const WarningCounter& other) {
        for (const Kind& kind : other.kinds_) {
            count(kind.message, kind.first, kind.concern, kind.count);
        }
    }

    bool has_losses() const {
        return std::ranges::count(kinds_, Concern::loss, &Kind::concern) != 0;
    }
    void drop_losses() {
        std::erase_if(kinds_, [](const Kind& kind) { return kind.concern == Concern::loss; });
    }

    // Each is "NAME:LINE: message (3 in all)". `locate` words the first place and the message.
    template <class Locate>
    WarningList list(Locate locate) const {
        WarningList list;
        for (const Kind& kind : kinds_) {
            list.add(fmt::format("{} ({} in all)", locate(kind.first, kind.message), kind.count),
                     kind.concern);
        }
        return list;
    }

private:
    // So that a file of nonsense does not fill the screen. Each concern has this many, so that
    // remarks cannot crowd out losses.
    static constexpr std::ptrdiff_t most_kinds = 20;
    static constexpr std::string_view other_kinds = "other things are left out too";

    struct Kind {
        std::string message;
        Place first;
        Concern concern;
        std::size_t count;
    };

    void count(std::string_view message, Place place, Concern concern, std::size_t times) {
        for (Kind& kind : kinds_) {
            if (kind.concern == concern && kind.message == message) {
                kind.count += times;
                return;
            }
        }
        if (message != other_kinds &&
            std::ranges::count(kinds_, concern, &Kind::concern) >= most_kinds) {
            return count(other_kinds, place, concern, times);
        }
        kinds_.push_back({std::string(message), place, concern, times});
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
