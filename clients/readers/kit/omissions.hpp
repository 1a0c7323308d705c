// Counts what a reader leaves out or guesses, so that each kind is named once.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "plotd/protocol/command.hpp"

namespace plotd {

// The jobs of which a warning is true. What it says of the lines that a pen draws by default is
// untrue of a job that shows the drawing's Appearance.
using Concern = Appearance::Audience;

// What was left out or guessed, each kind once with its count. Each loss is among the warnings too.
// It tells of ink which a viewer shows and the pen will not draw, and stops a machine.
struct WarningList {
    ReaderRemarks on_lines;
    ReaderRemarks on_looks;

    void add(const std::string& sentence, Concern concern = Concern::all, bool is_loss = false) {
        const auto add_to = [&](ReaderRemarks& remarks) {
            remarks.warnings.push_back(sentence);
            if (is_loss) {
                remarks.losses.push_back(sentence);
            }
        };
        if (concern != Concern::looks) {
            add_to(on_lines);
        }
        if (concern != Concern::lines) {
            add_to(on_looks);
        }
    }
    void add_loss(const std::string& sentence) { add(sentence, Concern::all, true); }

    void append(const WarningList& more) {
        for (const auto view : {&WarningList::on_lines, &WarningList::on_looks}) {
            for (const auto list : {&ReaderRemarks::warnings, &ReaderRemarks::losses}) {
                std::ranges::copy(more.*view.*list, std::back_inserter(this->*view.*list));
            }
        }
    }
};

// A message is a kind. `Place` is whatever the reader has at hand to tell where in the file it is.
template <class Place>
class WarningCounter {
public:
    void add(std::string_view message, Place place, Concern concern = Concern::all,
             bool is_loss = false) {
        count(message, place, {concern, is_loss}, 1);
    }

    // For ink that a viewer shows, and that will not be drawn.
    void add_loss(std::string_view message, Place place) {
        add(message, place, Concern::all, true);
    }

    // With a `concern`, they hold only for those jobs.
    void add_all(const WarningCounter& other, std::optional<Concern> concern = std::nullopt) {
        for (const Kind& kind : other.kinds_) {
            count(kind.message, kind.first,
                  {concern.value_or(kind.sort.concern), kind.sort.is_loss}, kind.count);
        }
    }

    bool has_losses() const { return std::ranges::any_of(kinds_, tells_of_loss); }
    void drop_losses() { std::erase_if(kinds_, tells_of_loss); }

    // Each is "NAME:LINE: message (3 in all)". `locate` words the first place and the message.
    template <class Locate>
    WarningList list(Locate locate) const {
        WarningList list;
        for (const Kind& kind : kinds_) {
            list.add(fmt::format("{} ({} in all)", locate(kind.first, kind.message), kind.count),
                     kind.sort.concern, kind.sort.is_loss);
        }
        return list;
    }

private:
    // So that a file of nonsense does not fill the screen. Each sort has this many, so that
    // remarks cannot crowd out losses.
    static constexpr std::ptrdiff_t most_kinds = 20;
    static constexpr std::string_view other_kinds = "other things are left out too";

    struct Sort {
        Concern concern;
        bool is_loss;

        bool operator==(const Sort&) const = default;
    };

    struct Kind {
        std::string message;
        Place first;
        Sort sort;
        std::size_t count;
    };

    static bool tells_of_loss(const Kind& kind) { return kind.sort.is_loss; }

    void count(std::string_view message, Place place, Sort sort, std::size_t times) {
        for (Kind& kind : kinds_) {
            if (kind.sort == sort && kind.message == message) {
                kind.count += times;
                return;
            }
        }
        if (message != other_kinds && std::ranges::count(kinds_, sort, &Kind::sort) >= most_kinds) {
            return count(other_kinds, place, sort, times);
        }
        kinds_.push_back({std::string(message), place, sort, times});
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
