// Why a job stands on one of its devices, as it is stored. daemon/machine/stops.hpp words them.
#pragma once

#include <string_view>

#include "plotd/protocol/stop_report.hpp"

namespace plotd {

enum class StopKind { paper, pen, refill, pause, cut, incomplete, position, machine, fault };

// What an operator can answer. Every stop can also be answered with `cancel`.
enum class Remedy {
    resume,      // what was asked for is done, or is accepted
    fit,         // a new job takes this one's place, with the drawing fitted to the reach
    home,        // on its switches, and then go on
    corner,      // the carriage has been pushed into the home corner
    confirm,     // the machine's count is right
    from_start,  // on a fresh sheet
    same,        // the machine on the port is the right one
    replaced,    // another machine has taken its place
    cancel,
};

// The protocol's words. The parser throws Error for any other.
std::string_view to_string(StopKind kind);
std::string_view to_string(Remedy remedy);
Remedy parse_remedy(std::string_view word);

struct Stop {
    StopKind kind = StopKind::fault;
    std::string message;
    std::vector<Remedy> remedies{Remedy::resume};
    bool wants_paper = false;
    std::vector<WantedPen> pens;
    double lost_mm = 0;

    // The job itself asks for the operator's hand: for paper, a pen, a refill or a pause.
    bool is_planned = false;

    // No other stop of this daemon has it. It is 0 until the job has been saved with this stop.
    std::uint64_t number = 0;

    bool offers(Remedy remedy) const;

    // Apart from the number.
    bool asks_same_as(const Stop& other) const;

    StopReport report(std::uint64_t job, const std::string& device, bool has_started) const;

    static void fields(auto& self, auto&& visit) {
        visit("kind", self.kind);
        visit("message", self.message);
        visit("remedies", self.remedies);
        visit("wants_paper", self.wants_paper);
        visit("pens", self.pens);
        visit("lost_mm", self.lost_mm);
        visit("is_planned", self.is_planned);
        visit("number", self.number);
    }
    bool operator==(const Stop&) const = default;
};

// With its `name` in words.
WantedPen wanted_pen(std::uint64_t number, const std::string& colour, const std::string& label,
                     std::uint64_t stall = 0);

}  // namespace plotd
