#include "plotd/daemon/machine/desk_check.hpp"

#include <fmt/format.h>

#include <set>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

using Moment = DeskNeeds::Moment;

std::uint64_t stall_for(const Carousel& carousel, std::uint64_t pen) {
    return carousel.is_holder() ? 0 : carousel.stall_of(static_cast<std::uint32_t>(pen));
}

WantedPen as_wanted(const Pen& pen, const Carousel& carousel) {
    return wanted_pen(pen.number, to_string(pen.colour), printable(pen.label),
                      stall_for(carousel, pen.number));
}

// The next pen for each stall, in the order in which they will draw.
std::vector<WantedPen> next_load(const DeskCheck& job, const std::optional<Pen>& next) {
    const Carousel& carousel = job.plotter.carousel;
    const std::vector<PenReport>& all = job.record.figures.pens;
    std::vector<WantedPen> load;
    std::set<std::uint64_t> stalls;
    if (next) {
        stalls.insert(load.emplace_back(as_wanted(*next, carousel)).stall);
    }
    for (auto pen = next ? std::ranges::find(all, next->number, &PenReport::number) : all.begin();
         pen != all.end(); ++pen) {
        const std::uint64_t stall = stall_for(carousel, pen->number);
        if (pen->strokes != 0 && stalls.insert(stall).second) {
            load.push_back(wanted_pen(pen->number, pen->colour, pen->label, stall));
        }
    }
    return load;
}

// A blade cuts whatever the colour, so it is changed only where the drawing's pen number changes.
bool is_same_tool(const DeskCheck& job, const DeskNeeds& needs, const WantedPen& pen) {
    return job.plotter.has_tool &&
           (needs.moment == Moment::first_sheet || pen.number == job.part.pen);
}

// For a carousel machine's holder, the desk records only whether a pen may have been left in it.
WantedPen holder_state(bool has_pen) {
    return {.number = has_pen ? 1U : 0U};
}

// A pen that was not put away would draw in place of the one that is put in its stall. Such a stall
// is reloaded once the job has begun, when the machine can put that pen away first.
bool may_be_in_holder(const WantedPen& pen, const DeskState& desk) {
    return pen.stall != 0 && desk.knows(pen.stall) && desk.holds(holder_state(true));
}

// False if the drawing has changed this pen's colour or label since its first use.
bool is_unchanged(const DeskCheck& job, const WantedPen& pen) {
    const auto first = std::ranges::find(job.record.figures.pens, pen.number, &PenReport::number);
    return first == job.record.figures.pens.end() ||
           wanted_pen(first->number, first->colour, first->label, pen.stall) == pen;
}

// Where no job has used a stall yet, the operator is trusted to have put the obvious pen in it.
bool is_expected(const DeskCheck& job, const DeskNeeds& needs, const WantedPen& pen) {
    if (needs.moment != Moment::first_sheet) {
        return pen.number == (pen.stall == 0 ? job.part.pen : pen.stall) && is_unchanged(job, pen);
    }
    const bool has_only_pen_1 = job.record.figures.pens.size() == 1 && pen.number == 1 &&
                                !job.record.figures.leaves_pens_out;
    return (pen.stall == 0 || pen.stall == pen.number) &&
           (job.options.ask_pen != AskPen::unsure || has_only_pen_1);
}

// "put in pen 2 (red #ff0000)", or "put pen 7 (…) in stall 1, and pen 8 (…) in stall 2"
std::string pen_request(const std::vector<WantedPen>& pens) {
    if (pens.front().stall == 0) {
        return "put in " + pens.front().name;
    }
    std::vector<std::string> places;
    places.reserve(pens.size());
    for (const WantedPen& pen : pens) {
        places.push_back(fmt::format("{} in stall {}", pen.name, pen.stall));
    }
    return "put " + join(places);
}

std::string message_for(const Stop& stop, const DeskCheck& job, const DeskNeeds& needs,
                        const std::vector<WantedPen>& load) {
    const bool names_pen = !load.empty() && !job.plotter.has_tool;
    std::vector<std::string> tasks;
    if (stop.wants_paper) {
        tasks.push_back(needs.moment == Moment::next_sheet
                            ? fmt::format("put in fresh paper for copy {} of {}", job.part.copy + 2,
                                          job.record.plan.copies)
                            : "put in fresh paper");
    }
    if (!stop.pens.empty()) {
        const bool follows_paper = stop.wants_paper && stop.pens.front().stall == 0;
        tasks.push_back(follows_paper ? stop.pens.front().name : pen_request(stop.pens));
    } else if (needs.is_refill_due) {
        tasks.push_back("refill " + load.front().name);
    } else if (needs.is_pause_due) {
        return fmt::format("the drawing asks for a pause before {}; resume to go on",
                           load.front().name);
    } else if (names_pen && job.options.ask_pen != AskPen::off && load.front().stall == 0) {
        tasks.push_back(fmt::format("leave {} in", load.front().name));
    }
    return tasks.empty() ? "it is ready; resume to start" : join(tasks, ", and ") + ", then resume";
}

}  // namespace

std::optional<Stop> DeskCheck::stop_for(const DeskNeeds& needs, const DeskState& desk) const {
    const bool is_first = needs.moment == Moment::first_sheet;
    const bool always_asks = is_first && options.ask_pen == AskPen::always && !part.was_answered;
    const bool needs_fresh_paper = is_first
                                       ? options.asks_for_paper.value_or(plotter.asks_for_paper)
                                       : needs.moment == Moment::next_sheet;
    Stop stop{.wants_paper = needs_fresh_paper && desk.has_ink, .is_planned = true};

    const std::vector<WantedPen> load = next_load(*this, needs.pen);
    const auto is_missing = [&](const WantedPen& pen) {
        if (options.ask_pen == AskPen::off || desk.holds(pen) || is_same_tool(*this, needs, pen) ||
            (is_first && may_be_in_holder(pen, desk))) {
            return false;
        }
        return desk.knows(pen.stall) || (is_first && (stop.wants_paper || always_asks)) ||
               !is_expected(*this, needs, pen);
    };
    // In mid-sheet a carousel is reloaded only when the very next pen is missing.
    if (needs.moment != Moment::next_pen || is_missing(load.front())) {
        std::ranges::copy_if(load, std::back_inserter(stop.pens), is_missing);
    }

    if (stop.wants_paper) {
        stop.kind = StopKind::paper;
    } else if (needs.is_refill_due) {
        stop.kind = StopKind::refill;
    } else if (needs.is_pause_due || (always_asks && stop.pens.empty())) {
        stop.kind = StopKind::pause;
    } else if (!stop.pens.empty()) {
        stop.kind = StopKind::pen;
    } else {
        return std::nullopt;
    }
    stop.message = fmt::format("{}: {}", part.device, message_for(stop, *this, needs, load));
    return stop;
}

std::vector<WantedPen> DeskCheck::pens_after_taking(const Pen& pen) const {
    std::vector<WantedPen> pens;
    if (options.ask_pen != AskPen::off) {
        pens.push_back(as_wanted(pen, plotter.carousel));
    }
    if (!plotter.carousel.is_holder()) {
        pens.push_back(holder_state(true));
    }
    return pens;
}

void note_pen_put_away(DeskMemory& desk, const Carousel& carousel) {
    if (!carousel.is_holder()) {
        desk.note_pens({holder_state(false)});
    }
}

}  // namespace plotd
