// What is known of a job besides its drawing. The listed fields are the columns of the index.
#pragma once

#include "plotd/daemon/spool/stop.hpp"
#include "plotd/drivers/kit/motion/pace_summary.hpp"
#include "plotd/protocol/geometry/points.hpp"
#include "plotd/protocol/options.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd {

// A job on one of its devices.
struct Part {
    std::string device;
    std::string uri;  // as it was, so that a file can be completed whatever is configured later
    bool is_machine = false;
    JobState state = JobState::open;
    std::string reason;
    std::optional<Stop> stop;  // exactly while it is paused or held
    std::vector<std::string> files;
    std::vector<std::string> warnings;          // of the device; each run of a plot replaces them
    std::vector<std::string> drawing_warnings;  // of what could not be turned into its strokes
    std::vector<std::string> run_warnings;      // of all that happened in a plot's runs so far
    std::vector<std::string> losses;            // the warnings that stand for a wrong picture
    double cut_mm = 0;
    std::uint64_t cut_dots = 0;
    bool is_out_of_reach = false;       // it has strokes, and all of them are cut
    double agreed_mm = 0;               // that the operator has agreed to lose
    bool has_agreed_to_losses = false;  // to those that are listed, here and in the job
    double estimate_s = 0;
    double remaining_s = 0;
    double done_mm = 0;        // the mark of its checkpoint
    bool has_started = false;  // its paper is on the machine, which takes no other job meanwhile
    bool position_lost = false;
    bool is_turned = false;
    std::uint64_t copy = 0;  // from 0
    std::uint64_t pen = 0;   // the last that it took up

    bool keeps_turn = false;      // no later job may pass it, although it has not started
    bool was_answered = false;    // the operator has answered a stop for its paper or pens
    bool has_attended = false;    // to the refill or the pause at which it stands
    bool is_sheet_done = false;   // this copy is drawn, and another is to come
    bool is_sheet_begun = false;  // the start lines have been sent, and no fault has come since

    // "PEN:speed" or "PEN:height", where a live setting has taken the place of the job's value.
    std::vector<std::string> overrides;

    // Where the page lies, from the first ink on. See FrozenPlacement.
    std::string placement;

    // Why the plot cannot go on from its checkpoint, if it cannot.
    std::string restart_reason;

    // It has begun on its machine, and is not over.
    bool is_half_done() const { return has_started && !is_finished(state); }

    // Its paper is on the bed, so the machine takes no other job.
    bool holds_machine() const {
        return !is_finished(state) && (has_started || state == JobState::plotting);
    }

    static void fields(auto& self, auto&& visit) {
        visit("device", self.device);
        visit("uri", self.uri);
        visit("is_machine", self.is_machine);
        visit("state", self.state);
        visit("reason", self.reason);
        visit("files", self.files);
        visit("warnings", self.warnings);
        visit("cut_mm", self.cut_mm);
        visit("estimate_s", self.estimate_s);
        visit("remaining_s", self.remaining_s);
        visit("done_mm", self.done_mm);
        visit("has_started", self.has_started);
        visit("position_lost", self.position_lost);
        visit("placement", self.placement);
        visit("restart_reason", self.restart_reason);
        visit("is_turned", self.is_turned);
        visit("copy", self.copy);
        visit("pen", self.pen);
        visit("overrides", self.overrides);
        visit("drawing_warnings", self.drawing_warnings);
        visit("run_warnings", self.run_warnings);
        visit("stop", self.stop);
        visit("losses", self.losses);
        visit("cut_dots", self.cut_dots);
        visit("is_out_of_reach", self.is_out_of_reach);
        visit("agreed_mm", self.agreed_mm);
        visit("has_agreed_to_losses", self.has_agreed_to_losses);
        visit("keeps_turn", self.keeps_turn);
        visit("was_answered", self.was_answered);
        visit("has_attended", self.has_attended);
        visit("is_sheet_done", self.is_sheet_done);
        visit("is_sheet_begun", self.is_sheet_begun);
    }
};

inline void add_once(std::vector<std::string>& warnings, const std::string& warning) {
    if (std::ranges::count(warnings, warning) == 0) {
        warnings.push_back(warning);
    }
}

// From the share of the marks that is left, for when the toolpath has not been surveyed.
double rough_time_left(const Part& part, double last_mark, std::uint64_t copies);

struct JobRecord {
    std::uint64_t id = 0;
    std::string name;
    std::uint64_t created = 0;
    JobState input = JobState::open;  // how the client's stream ended: done, failed or cancelled
    std::string reason;
    Options options;  // resolved; empty if an old job's could not be read from its journal
    bool is_cancelled = false;    // its machine may still have to go home
    bool was_cut_short = false;   // its drawing broke off, and the operator has accepted that
    bool is_for_machine = false;  // also in a dry run
    bool needs_whole = false;
    bool is_dry_run = false;
    std::uint64_t copies = 1;
    Size page;
    Rect area;
    std::uint64_t journal_bytes = 0;  // 0 where there is no journal
    bool is_journal_torn = false;     // a crash has left it open, and it could not be mended yet
    std::uint64_t vertices = 0;
    std::uint64_t clipped = 0;
    std::uint64_t strokes = 0;
    std::uint64_t fills = 0;
    double drawn_mm = 0;
    double travel_mm = 0;
    double off_page_mm = 0;
    std::uint64_t off_page_dots = 0;
    Rect bounds = Rect::none();
    Rect all_bounds;  // with those of the pens and layers that are left out
    bool leaves_pens_out = false;
    Unoptimised unoptimised;
    ShortcutSavings shortcuts;
    std::vector<PenReport> pens;
    std::uint64_t pen_changes = 0;

    // The report has all three lists, which are kept apart because they last differently.
    std::vector<std::string> warnings;        // found by drawing; each redraw replaces them
    std::vector<std::string> input_warnings;  // of its reader or its end; reprints inherit them
    std::vector<std::string> plan_warnings;   // about this job's options and devices

    std::vector<std::string> input_losses;  // the input warnings that stand for missing ink

    // Random, and written into its files. Unlike `id`, it is never used for another job.
    std::string identity;

    // These are about the toolpath, which only a job on a machine has.
    std::uint64_t toolpath_bytes = 0;  // that may be read; 0 until it has strokes
    bool has_whole_toolpath = false;   // it is complete and on disk
    double last_mark = 0;
    bool is_for_one_pen = false;  // this and the next two are its StrokeNeeds
    bool is_for_blade = false;
    double overcut = 0;

    // For which it is optimised: that of its first machine, or else of its first device.
    PaceSummary pace;

    std::vector<Part> parts;

    static void fields(auto& self, auto&& visit) {
        visit("name", self.name);
        visit("created", self.created);
        visit("input", self.input);
        visit("reason", self.reason);
        visit("needs_whole", self.needs_whole);
        visit("is_dry_run", self.is_dry_run);
        visit("page_width", self.page.width);
        visit("page_height", self.page.height);
        visit("area_left", self.area.left);
        visit("area_top", self.area.top);
        visit("area_right", self.area.right);
        visit("area_bottom", self.area.bottom);
        visit("journal_bytes", self.journal_bytes);
        visit("vertices", self.vertices);
        visit("clipped", self.clipped);
        visit("strokes", self.strokes);
        visit("fills", self.fills);
        visit("drawn_mm", self.drawn_mm);
        visit("travel_mm", self.travel_mm);
        visit("bounds_left", self.bounds.left);
        visit("bounds_top", self.bounds.top);
        visit("bounds_right", self.bounds.right);
        visit("bounds_bottom", self.bounds.bottom);
        Unoptimised::fields(self.unoptimised, visit);
        visit("warnings", self.warnings);
        visit("identity", self.identity);
        visit("toolpath_bytes", self.toolpath_bytes);
        visit("has_whole_toolpath", self.has_whole_toolpath);
        visit("last_mark", self.last_mark);
        visit("pens", self.pens);
        visit("pen_changes", self.pen_changes);
        visit("is_for_one_pen", self.is_for_one_pen);
        visit("is_for_blade", self.is_for_blade);
        visit("overcut", self.overcut);
        visit("copies", self.copies);
        visit("all_left", self.all_bounds.left);
        visit("all_top", self.all_bounds.top);
        visit("all_right", self.all_bounds.right);
        visit("all_bottom", self.all_bounds.bottom);
        PaceSummary::fields(self.pace, visit);
        ShortcutSavings::fields(self.shortcuts, visit);
        visit("input_warnings", self.input_warnings);
        visit("plan_warnings", self.plan_warnings);
        visit("options", self.options);
        visit("is_cancelled", self.is_cancelled);
        visit("was_cut_short", self.was_cut_short);
        visit("is_for_machine", self.is_for_machine);
        visit("is_journal_torn", self.is_journal_torn);
        visit("off_page_mm", self.off_page_mm);
        visit("off_page_dots", self.off_page_dots);
        visit("leaves_pens_out", self.leaves_pens_out);
        visit("input_losses", self.input_losses);
    }

    // Nothing more will happen to it.
    bool is_over() const;

    // One of its machines has still to draw it.
    bool needs_toolpath() const;

    // The mark at which one copy ends. Without a toolpath, as in format 1, the ink stands in.
    double end_mark() const { return last_mark > 0 ? last_mark : drawn_mm; }

    // The ink that this part would lose, where each dot counts as a short line.
    double lost_mm(const Part& part) const;

    // Whether any of its ink lies within this part's reach.
    bool reaches(const Part& part) const;

    // The part whose stop a bare `resume` answers. Null if it has none.
    const Part* stopped_part() const;

    JobReport report() const;
};

}  // namespace plotd
