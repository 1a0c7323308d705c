// A job in a machine's queue. The machine reports what happens, and leaves the job's state to the
// job.
#pragma once

#include "plotd/daemon/spool/desk_memory.hpp"
#include "plotd/daemon/spool/store.hpp"
#include "plotd/drivers/kit/motion/step_queue.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd {

enum class StopRequest { none, pause, cancel };

// What the operator gave with `resume`. It holds for one attempt to start, and is forgotten if that
// attempt is refused.
struct ResumeRequest {
    double back_mm = 0;
    bool confirms_position = false;
    bool from_start = false;
    Remedy remedy = Remedy::resume;
    std::vector<WantedPen> pens;  // those that the answered stop asked for
};

struct PlotProgress {
    struct Figures {
        double estimate_s = 0;
        double remaining_s = 0;
        Cut cut;
    };

    Mark mark = 0;
    std::optional<Figures> figures;  // unset while they are still being worked out
    std::string delay;               // why the machine stands still, if it says so
    std::uint32_t copy = 0;
    std::uint32_t pen = 0;  // the last pen that was loaded
    std::vector<std::string> run_warnings;
};

// How one run of a plot has ended.
struct RunEnd {
    enum class Kind { done, paused, held, cancelled, next_copy };

    Kind kind;
    Stop stop;                             // for a job that is cancelled, only its message counts
    std::optional<PlotProgress> progress;  // unset if the plot did not get under way
    bool is_sheet_done = false;            // and another copy is to come
    bool gives_up_turn = false;            // the next job may start while this one is held
};

// Safe to call from any thread.
class QueuedJob {
public:
    // The few facts that the machine's thread needs at every step. Unlike record(), it copies no
    // strings.
    struct Snapshot {
        JobState state;
        bool has_started;
        bool is_ready;  // it is queued, and there is something to draw
        StopRequest stop_request;
        std::uint64_t toolpath_bytes;
        bool is_toolpath_growing;
        bool holds_machine;
        bool keeps_turn;
        std::uint64_t stop;  // the stop's number, or 0
        StopKind stop_kind;
        bool is_stop_planned;
        bool has_loss;  // it must stop because ink would be lost
        bool has_reason;
    };

    virtual ~QueuedJob() = default;

    virtual std::uint64_t id() const = 0;
    virtual Snapshot snapshot() const = 0;
    virtual JobRecord record() const = 0;
    virtual Part part() const = 0;
    virtual const JobOptions& options() const = 0;
    virtual std::filesystem::path toolpath_path() const = 0;
    virtual std::filesystem::path checkpoint_path() const = 0;

    // Nothing if it has stopped being ready. Otherwise report_end() must follow.
    virtual std::optional<ResumeRequest> take_up() = 0;

    // For a job that has not started. Both do nothing if it has changed since it was `seen`.
    virtual void stop_before_start(const Snapshot& seen, const Stop& stop) = 0;
    virtual void withdraw_stop(const Snapshot& seen) = 0;

    // As `resume` would. Throws Error if the answer is stale, or cannot be saved.
    virtual void answer(std::uint64_t stop, DeskMemory& desk) = 0;

    // It stays queued, for this reason.
    virtual void report_waiting(const std::string& reason) = 0;

    // Before the machine moves. Throws Error if the placement cannot be put safely on disk.
    virtual void report_start(const FrozenPlacement& placement, bool is_turned,
                              const PlotProgress& progress) = 0;

    virtual void report_progress(const PlotProgress& progress) = 0;

    // Live settings now take the place of the job's own, for the pen in the holder or the one that
    // has been asked for.
    virtual void override_for_pen(bool speed, bool height) = 0;

    virtual void report_position(bool is_lost) = 0;
    virtual void report_end(const RunEnd& end, bool is_position_lost) = 0;
};

}  // namespace plotd
