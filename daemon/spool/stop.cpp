#include "plotd/daemon/spool/stop.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/pen_report.hpp"

namespace plotd {
namespace {

constexpr auto stop_kind_words = std::to_array<std::string_view>(
    {"paper", "pen", "refill", "operator", "cut", "incomplete", "position", "machine", "fault"});

struct RemedyWords {
    std::string_view name;
    std::string_view label;
};

// In the order of the enumerators.
constexpr auto remedy_words = std::to_array<RemedyWords>({
    {"resume", "Resume"},
    {"fit", "Fit the drawing"},
    {"home", "Home the machine, and resume"},
    {"corner", "The carriage is in the home corner: resume"},
    {"confirm", "The machine's count is right: resume"},
    {"from-start", "Begin again on a fresh sheet"},
    {"same", "It is the right machine: go on"},
    {"replaced", "This machine has replaced the old one"},
    {"cancel", "Cancel the job"},
});

// Says what the operator confirms by resuming.
std::string label_of_resume(const Stop& stop, bool has_started) {
    const std::string verb = has_started ? "resume" : "start";
    if (stop.kind == StopKind::cut || stop.kind == StopKind::incomplete) {
        return "Draw it anyway";
    }
    if (stop.kind == StopKind::machine) {
        return stop.offers(Remedy::replaced) ? "Try again" : "The sheet is in place: resume";
    }
    if (stop.pens.size() > 1) {
        return (stop.wants_paper ? "Paper and pens are in: " : "The pens are in: ") + verb;
    }
    if (!stop.pens.empty()) {
        return fmt::format("{} {} {} in: {}", stop.wants_paper ? "Paper and pen" : "Pen",
                           stop.pens.front().number, stop.wants_paper ? "are" : "is", verb);
    }
    if (stop.wants_paper) {
        return "Fresh paper is in: " + verb;
    }
    return has_started ? "Resume" : "Start";
}

std::string command_for(Remedy remedy, std::uint64_t job) {
    if (remedy == Remedy::resume || remedy == Remedy::cancel) {
        return fmt::format("plotctl {} {}", to_string(remedy), job);
    }
    const bool has_flag = remedy == Remedy::confirm || remedy == Remedy::from_start;
    return fmt::format("plotctl resume {} --{}{}", job, has_flag ? "" : "remedy ",
                       to_string(remedy));
}

}  // namespace

std::string_view to_string(StopKind kind) {
    return stop_kind_words.at(static_cast<std::size_t>(kind));
}

std::string_view to_string(Remedy remedy) {
    return remedy_words.at(static_cast<std::size_t>(remedy)).name;
}

Remedy parse_remedy(std::string_view word) {
    const auto* const found = std::ranges::find(remedy_words, word, &RemedyWords::name);
    if (found == remedy_words.end()) {
        throw Error(quote(word) + " is no remedy; `plotctl show` lists those of a job's stop");
    }
    return static_cast<Remedy>(found - remedy_words.begin());
}

bool Stop::offers(Remedy remedy) const {
    return remedy == Remedy::cancel || std::ranges::count(remedies, remedy) != 0;
}

bool Stop::asks_same_as(const Stop& other) const {
    Stop renumbered = other;
    renumbered.number = number;
    return renumbered == *this;
}

StopReport Stop::report(std::uint64_t job, const std::string& device, bool has_started) const {
    StopReport report{number, std::string(to_string(kind)), device, message, wants_paper, pens,
                      lost_mm};
    std::vector<Remedy> all = remedies;
    all.push_back(Remedy::cancel);
    for (const Remedy remedy : all) {
        const RemedyWords& words = remedy_words.at(static_cast<std::size_t>(remedy));
        report.remedies.push_back({std::string(words.name),
                                   remedy == Remedy::resume ? label_of_resume(*this, has_started)
                                                            : std::string(words.label),
                                   command_for(remedy, job)});
    }
    return report;
}

WantedPen wanted_pen(std::uint64_t number, const std::string& colour, const std::string& label,
                     std::uint64_t stall) {
    return {number, colour, label == colour ? "" : label, stall,
            pen_in_words(number, label, colour)};
}

}  // namespace plotd
