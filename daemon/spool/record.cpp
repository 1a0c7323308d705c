#include "plotd/daemon/spool/record.hpp"

#include <array>

#include <fmt/format.h>

#include "plotd/drivers/kit/motion/step_queue.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

// A job's report takes its state from the part that most needs attention.
std::ptrdiff_t urgency(const Part& part) {
    constexpr std::array order{JobState::done,   JobState::failed, JobState::cancelled,
                               JobState::open,   JobState::queued, JobState::plotting,
                               JobState::paused, JobState::held};
    return std::ranges::find(order, part.state) - order.begin();
}

// Of two parts that stand alike, the one that has stood longer comes first.
bool is_more_urgent(const Part& a, const Part& b) {
    const bool is_alike = a.state == b.state && a.stop && b.stop;
    return is_alike ? a.stop->number < b.stop->number : urgency(a) > urgency(b);
}

void describe_stops(const JobRecord& record, JobReport& report) {
    std::vector<const Part*> stopped;
    for (const Part& part : record.parts) {
        if (part.stop) {
            stopped.push_back(&part);
        }
    }
    std::ranges::sort(stopped, [](const Part* a, const Part* b) { return is_more_urgent(*a, *b); });
    for (const Part* part : stopped) {
        report.stops.push_back(part->stop->report(record.id, part->device, part->has_started));
    }
    if (!report.stops.empty()) {
        const StopReport& present = report.stops.front();
        report.stop = present.number;
        report.wants = present.kind;
        report.wanted_pen = present.pens.empty() ? 0 : present.pens.front().number;
    }
}

// How much of all its copies a part has drawn, where one copy ends at `last_mark`.
double share_drawn(const Part& part, double last_mark, std::uint64_t copies) {
    const double sheets =
        static_cast<double>(part.copy) + (last_mark > 0 ? part.done_mm / last_mark : 0);
    return sheets / static_cast<double>(copies);
}

}  // namespace

double rough_time_left(const Part& part, double last_mark, std::uint64_t copies) {
    return part.estimate_s * std::max(0.0, 1 - share_drawn(part, last_mark, copies));
}

bool JobRecord::is_over() const {
    return input != JobState::open &&
           std::ranges::all_of(parts, [](const Part& part) { return is_finished(part.state); });
}

bool JobRecord::needs_toolpath() const {
    return std::ranges::any_of(
        parts, [](const Part& part) { return part.is_machine && !is_finished(part.state); });
}

double JobRecord::lost_mm(const Part& part) const {
    return part.cut_mm + off_page_mm +
           dot_mark * static_cast<double>(part.cut_dots + off_page_dots);
}

bool JobRecord::reaches(const Part& part) const {
    return strokes + fills != 0 && !part.is_out_of_reach;
}

const Part* JobRecord::stopped_part() const {
    const auto first = std::ranges::min_element(parts, is_more_urgent);
    return first != parts.end() && first->stop ? &*first : nullptr;
}

JobReport JobRecord::report() const {
    JobReport report{
        .job = id,
        .state = input,
        .name = name,
        .reason = reason,
        .vertices = vertices,
        .clipped = clipped,
        .strokes = strokes,
        .drawn_mm = drawn_mm,
        .travel_mm = travel_mm,
        .warnings = warnings,
        .created = created,
        .progress = 1,
        .fills = fills,
        .page = to_string(page),
        .unoptimised = unoptimised,
        .is_dry_run = is_dry_run,
        .pens = pens,
        .pen_changes = pen_changes,
        .copies = copies,
        .shortcuts = shortcuts,
        .has_journal = journal_bytes != 0,
        .off_page_mm = off_page_mm,
        .is_partial = was_cut_short || input == JobState::failed || input == JobState::cancelled};
    describe_stops(*this, report);
    if (off_page_mm >= 0.05 && report.wants != to_string(StopKind::cut)) {
        report.warnings.push_back(fmt::format("{:.1f} mm fall off the page", off_page_mm));
    }
    std::ranges::copy(input_warnings, std::back_inserter(report.warnings));
    std::ranges::copy(plan_warnings, std::back_inserter(report.warnings));
    const Part* speaker = nullptr;
    for (const Part& part : parts) {
        speaker = speaker == nullptr || is_more_urgent(part, *speaker) ? &part : speaker;
        report.devices.push_back(part.device);
        report.files.insert(report.files.end(), part.files.begin(), part.files.end());
        for (const auto* kind : {&part.drawing_warnings, &part.warnings, &part.run_warnings}) {
            // Until the stop for a cut is answered, nothing has been cut.
            if (kind == &part.warnings && part.stop && part.stop->kind == StopKind::cut) {
                continue;
            }
            for (const std::string& warning : *kind) {
                add_once(report.warnings, part.device + ": " + warning);
            }
        }
        report.cut_mm = std::max(report.cut_mm, part.cut_mm + off_page_mm);
        report.estimate_s = std::max(report.estimate_s, part.estimate_s);
        report.remaining_s =
            std::max(report.remaining_s, is_finished(part.state) ? 0 : part.remaining_s);
        report.copy = std::max(report.copy, part.copy + 1);
        report.has_started |= part.has_started;
        report.is_turned |= part.is_turned;
        report.position_lost |= part.position_lost;
        if (part.state != JobState::done) {
            report.progress = std::min(report.progress, share_drawn(part, end_mark(), copies));
        }
    }
    if (speaker != nullptr && speaker->state != JobState::done) {
        report.state = speaker->state;
        report.done_mm = speaker->done_mm;
        report.reason = speaker->reason.empty() ? reason : speaker->reason;
    }
    return report;
}

}  // namespace plotd
