// What is known of a job besides its drawing: its plan, its figures, its progress and its parts.
#pragma once

#include "plotd/daemon/ink/stroke_needs.hpp"
#include "plotd/daemon/render/figures.hpp"
#include "plotd/daemon/render/frozen_placement.hpp"
#include "plotd/daemon/render/pen_overrides.hpp"
#include "plotd/daemon/spool/stop.hpp"
#include "plotd/drivers/kit/motion/pace_summary.hpp"

namespace plotd {

// What was decided when the job was opened. It never changes, so the same journal always gives the
// same toolpath, whatever has become of the devices.
struct JobPlan {
    std::string name;
    std::uint64_t created = 0;
    std::string identity;  // random, and written into its files; no other job ever has it
    Options options;       // resolved; empty until a migration has found them
    Size page;
    Rect area;  // of the page, that all its devices reach
    bool needs_whole = false;
    bool is_dry_run = false;
    bool is_for_machine = false;  // also in a dry run
    std::uint64_t copies = 1;
    StrokeNeeds needs;  // of all its machines
    PaceSummary pace;   // of its first machine, or else of its first device
    Remarks remarks;    // about its options and devices
    bool has_cutter = false;
    std::string pen_widths;  // of its first plotter, as that device's option gives them

    // Throws OptionError if the stored options cannot be read.
    JobOptions job_options() const;

    static void fields(auto& self, auto&& visit) {
        visit("name", self.name);
        visit("created", self.created);
        visit("identity", self.identity);
        visit("options", self.options);
        visit("page", self.page);
        visit("area", self.area);
        visit("needs_whole", self.needs_whole);
        visit("is_dry_run", self.is_dry_run);
        visit("is_for_machine", self.is_for_machine);
        visit("copies", self.copies);
        visit("needs", self.needs);
        visit("pace", self.pace);
        visit("has_cutter", self.has_cutter);
        visit("pen_widths", self.pen_widths);
        visit("remarks", self.remarks);
    }
};

// How far the job's drawing has come: from its client, into its journal, and into its toolpath.
struct JobProgress {
    JobState input = JobState::open;  // how the client's stream ended: done, failed or cancelled
    std::string reason;
    Remarks remarks;                   // of its reader or its end; reprints inherit them
    bool is_cancelled = false;         // its machine may still have to go home
    bool was_cut_short = false;        // its drawing broke off, and the operator has accepted that
    std::uint64_t journal_bytes = 0;   // 0 where there is no journal
    bool is_journal_torn = false;      // a crash has left it open, and it could not be mended yet
    std::uint64_t toolpath_bytes = 0;  // that may be read; 0 until it has strokes
    bool has_whole_toolpath = false;   // it is complete and on disk
    double last_mark = 0;              // at which one copy ends

    static void fields(auto& self, auto&& visit) {
        visit("input", self.input);
        visit("reason", self.reason);
        visit("remarks", self.remarks);
        visit("is_cancelled", self.is_cancelled);
        visit("was_cut_short", self.was_cut_short);
        visit("journal_bytes", self.journal_bytes);
        visit("is_journal_torn", self.is_journal_torn);
        visit("toolpath_bytes", self.toolpath_bytes);
        visit("has_whole_toolpath", self.has_whole_toolpath);
        visit("last_mark", self.last_mark);
    }
};

// A job on one of its devices.
struct Part {
    std::string device;
    std::string uri;  // as it was, so that a file can be completed whatever is configured later
    bool is_machine = false;
    JobState state = JobState::open;
    std::string reason;
    std::optional<Stop> stop;  // exactly while it is paused or held
    std::vector<std::string> files;
    DeviceFigures figures;  // its estimate is for all copies

    // What its operator has said.
    double agreed_mm = 0;               // of ink that may be lost
    bool has_agreed_to_losses = false;  // to those among its remarks and the job's
    bool was_answered = false;          // a stop for its paper or pens has been answered
    bool has_attended = false;          // to the refill or the pause at which it stands
    PenOverrides overrides;

    // How far its plot has come.
    bool keeps_turn = false;   // no later job may pass it, although it has not started
    bool has_started = false;  // its paper is on the machine, which takes no other job meanwhile
    std::optional<FrozenPlacement> placement;  // from the first ink on
    std::uint64_t copy = 0;                    // from 0
    std::uint64_t pen = 0;                     // the last that it took up
    double done_mm = 0;                        // the mark of its checkpoint
    double remaining_s = 0;
    bool is_sheet_begun = false;  // the start lines have been sent, and no fault has come since
    bool is_sheet_done = false;   // this copy is drawn, and another is to come
    bool position_lost = false;
    std::string restart_reason;  // why it cannot go on from its checkpoint, if it cannot
    Remarks run_remarks;         // of all that has happened in its runs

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
        visit("stop", self.stop);
        visit("files", self.files);
        visit("figures", self.figures);
        visit("agreed_mm", self.agreed_mm);
        visit("has_agreed_to_losses", self.has_agreed_to_losses);
        visit("was_answered", self.was_answered);
        visit("has_attended", self.has_attended);
        visit("overrides", self.overrides);
        visit("keeps_turn", self.keeps_turn);
        visit("has_started", self.has_started);
        visit("placement", self.placement);
        visit("copy", self.copy);
        visit("pen", self.pen);
        visit("done_mm", self.done_mm);
        visit("remaining_s", self.remaining_s);
        visit("is_sheet_begun", self.is_sheet_begun);
        visit("is_sheet_done", self.is_sheet_done);
        visit("position_lost", self.position_lost);
        visit("restart_reason", self.restart_reason);
        visit("run_remarks", self.run_remarks);
    }
};

struct JobRecord {
    std::uint64_t id = 0;
    JobPlan plan;
    Figures figures;
    JobProgress progress;
    std::vector<Part> parts;

    static void fields(auto& self, auto&& visit) {
        visit("plan", self.plan);
        visit("figures", self.figures);
        visit("progress", self.progress);
        visit("parts", self.parts);
    }

    // Nothing more will happen to it.
    bool is_over() const;

    // One of its machines has still to draw it.
    bool needs_toolpath() const;

    // The ink that this part would lose, where each dot counts as a short line.
    double lost_mm(const Part& part) const;

    // Those of its progress that hold for the way in which it is drawn.
    Remarks input_remarks() const;

    // The remarks that stand for ink which this part would lack.
    std::vector<std::string> losses(const Part& part) const;

    // Whether any of its ink lies within this part's reach.
    bool reaches(const Part& part) const;

    // From the share of the marks that is left, for when the toolpath has not been timed.
    double rough_time_left(const Part& part) const;

    // The part whose stop a bare `resume` answers. Null if it has none.
    const Part* stopped_part() const;

    JobReport report() const;
};

}  // namespace plotd
