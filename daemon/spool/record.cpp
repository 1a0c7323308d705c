#include "plotd/daemon/spool/record.hpp"

#include <array>

#include <fmt/format.h>

#include "plotd/drivers/kit/motion/blade_guide.hpp"
#include "plotd/protocol/base/strings.hpp"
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

// How much of all its copies a part has drawn.
double share_drawn(const JobRecord& record, const Part& part) {
    const double last_mark = record.progress.last_mark;
    const double sheets =
        static_cast<double>(part.copy) + (last_mark > 0 ? part.done_mm / last_mark : 0);
    return sheets / static_cast<double>(record.plan.copies);
}

// Until the stop for a cut is answered, nothing has been cut.
Remarks remarks_on_cut(const Part& part) {
    const Cut& cut = part.figures.cut;
    Remarks remarks;
    if (cut.segments != 0 && !(part.stop && part.stop->kind == StopKind::cut)) {
        remarks.push_back({fmt::format("{:.1f} mm of {} lie beyond its reach and were cut", cut.mm,
                                       counted(cut.segments, "segment"))});
    }
    if (cut.lacks_precut) {
        remarks.push_back({no_precut_warning});
    }
    return remarks;
}

void describe_warnings(const JobRecord& record, JobReport& report) {
    const auto add = [&](const std::string& prefix, const Remarks& remarks) {
        for (const Remark& remark : remarks) {
            if (std::ranges::count(report.warnings, prefix + remark.text) == 0) {
                report.warnings.push_back(prefix + remark.text);
            }
        }
    };
    add("", record.figures.remarks);
    if (report.off_page_mm >= 0.05 && report.wants != to_string(StopKind::cut)) {
        report.warnings.push_back(fmt::format("{:.1f} mm fall off the page", report.off_page_mm));
    }
    add("", record.input_remarks());
    add("", record.plan.remarks);
    for (const Part& part : record.parts) {
        add(part.device + ": ", remarks_on_cut(part));
        add(part.device + ": ", part.figures.remarks);
        add(part.device + ": ", part.run_remarks);
    }
}

}  // namespace

JobOptions JobPlan::job_options() const {
    JobOptions parsed = JobOptions::parse_stored(options);
    parsed.ink.outfit = {has_cutter,
                         pen_widths.empty() ? PenValues() : parse_pen_widths(pen_widths)};
    return parsed;
}

double JobRecord::rough_time_left(const Part& part) const {
    return part.figures.estimate_s * std::max(0.0, 1 - share_drawn(*this, part));
}

bool JobRecord::is_over() const {
    return progress.input != JobState::open &&
           std::ranges::all_of(parts, [](const Part& part) { return is_finished(part.state); });
}

bool JobRecord::needs_toolpath() const {
    return std::ranges::any_of(
        parts, [](const Part& part) { return part.is_machine && !is_finished(part.state); });
}

double JobRecord::lost_mm(const Part& part) const {
    return part.figures.cut.mm + figures.off_page_mm +
           dot_mark * static_cast<double>(part.figures.cut.dots + figures.off_page_dots);
}

Remarks JobRecord::input_remarks() const {
    Remarks remarks;
    for (const Remark& remark : progress.remarks) {
        if (remark.is_on_looks != !figures.shows_appearance) {
            add_remarks(remarks, {remark.text}, remark.is_loss);
        }
    }
    return remarks;
}

std::vector<std::string> JobRecord::losses(const Part& part) const {
    std::vector<std::string> texts;
    const Remarks of_input = input_remarks();
    for (const Remarks* remarks : {&of_input, &figures.remarks, &part.figures.remarks}) {
        for (const Remark& remark : *remarks) {
            if (remark.is_loss) {
                texts.push_back(remark.text);
            }
        }
    }
    return texts;
}

bool JobRecord::reaches(const Part& part) const {
    return figures.strokes + figures.fills != 0 && !part.figures.cut.is_total;
}

const Part* JobRecord::stopped_part() const {
    const auto first = std::ranges::min_element(parts, is_more_urgent);
    return first != parts.end() && first->stop ? &*first : nullptr;
}

JobReport JobRecord::report() const {
    const JobState input = progress.input;
    JobReport report{.job = id,
                     .state = input,
                     .name = plan.name,
                     .reason = progress.reason,
                     .vertices = figures.vertices,
                     .clipped = figures.clipped,
                     .strokes = figures.strokes,
                     .drawn_mm = figures.drawn_mm,
                     .travel_mm = figures.travel_mm,
                     .created = plan.created,
                     .progress = 1,
                     .fills = figures.fills,
                     .page = to_string(plan.page),
                     .unoptimised = figures.unoptimised,
                     .is_dry_run = plan.is_dry_run,
                     .pens = figures.pens,
                     .pen_changes = figures.pen_changes,
                     .copies = plan.copies,
                     .shortcuts = figures.shortcuts,
                     .has_journal = progress.journal_bytes != 0,
                     .off_page_mm = figures.off_page_mm,
                     .is_partial = progress.was_cut_short || input == JobState::failed ||
                                   input == JobState::cancelled,
                     .solid = figures.solid,
                     .paper = figures.paper};
    describe_stops(*this, report);
    describe_warnings(*this, report);
    const Part* speaker = nullptr;
    for (const Part& part : parts) {
        speaker = speaker == nullptr || is_more_urgent(part, *speaker) ? &part : speaker;
        report.devices.push_back(part.device);
        report.files.insert(report.files.end(), part.files.begin(), part.files.end());
        report.cut_mm = std::max(report.cut_mm, part.figures.cut.mm + figures.off_page_mm);
        report.estimate_s = std::max(report.estimate_s, part.figures.estimate_s);
        report.remaining_s =
            std::max(report.remaining_s, is_finished(part.state) ? 0 : part.remaining_s);
        report.copy = std::max(report.copy, part.copy + 1);
        report.has_started |= part.has_started;
        report.is_turned |= part.figures.is_turned;
        report.position_lost |= part.position_lost;
        if (part.state != JobState::done) {
            report.progress = std::min(report.progress, share_drawn(*this, part));
        }
    }
    if (speaker != nullptr && speaker->state != JobState::done) {
        report.state = speaker->state;
        report.done_mm = speaker->done_mm;
        report.reason = speaker->reason.empty() ? progress.reason : speaker->reason;
    }
    return report;
}

}  // namespace plotd
