#include "plotd/daemon/jobs/redraw.hpp"

#include "plotd/daemon/jobs/rendering.hpp"
#include "plotd/daemon/spool/journal.hpp"
#include "plotd/daemon/spool/migrate/version_1.hpp"
#include "plotd/drivers/table.hpp"

namespace plotd {
namespace {

// Gives a toolpath's points one by one, up to its end or to any damage.
class ToolpathPoints {
public:
    ToolpathPoints(const std::filesystem::path& path, const std::string& identity) {
        try {
            reader_.emplace(path, identity);
            length_ = file_size(path);
        } catch (const Error&) {
            // It then has no points.
        }
    }

    bool advance() {
        while (block_ == nullptr || index_ == block_->points.size()) {
            if (!next_block()) {
                return false;
            }
        }
        cursor_.advance(block_->actions[index_], block_->points[index_]);
        ++index_;
        return true;
    }

    Mark mark() const { return cursor_.mark; }

    bool is_at_same_step_as(const ToolpathPoints& other) const {
        return cursor_.point == other.cursor_.point && cursor_.mark == other.cursor_.mark &&
               block_->pen.number == other.block_->pen.number;
    }

private:
    bool next_block() try {
        block_ = reader_ ? reader_->next(length_) : nullptr;
        index_ = 0;
        return block_ != nullptr;
    } catch (const Error&) {
        return false;
    }

    std::optional<ToolpathReader> reader_;
    std::uint64_t length_ = 0;
    const ToolpathBlock* block_ = nullptr;
    std::size_t index_ = 0;
    ToolpathCursor cursor_;
};

// How far towards `mark` both toolpaths reach. Nothing if they differ on the way.
std::optional<Mark> common_mark(ToolpathPoints old, ToolpathPoints fresh, Mark mark,
                                const Budget& budget) {
    Mark common = 0;
    while (common < mark && old.advance() && fresh.advance()) {
        budget.check();
        if (!old.is_at_same_step_as(fresh)) {
            return std::nullopt;
        }
        common = fresh.mark();
    }
    return std::min(common, mark);
}

// Format 1 stored no toolpath, only these sums over it. The travel changes with the order and the
// direction of the strokes, and the ink with the cutting of curves.
bool has_same_totals(const JobRecord& then, const JobRecord& now) {
    const auto is_same = [](double a, double b) { return std::abs(a - b) <= 1e-13 * std::abs(a); };
    return then.strokes == now.strokes && is_same(then.drawn_mm, now.drawn_mm) &&
           is_same(then.travel_mm, now.travel_mm);
}

// A display is shared by its jobs, so it cannot be made anew from a part's URI.
AnyDevice display_named(const std::string& name, const DeviceRegistry& registry) {
    AnyDevice device = registry.table()->at(name).device;
    if (!device.as_display()) {
        throw Error(name + " is no display now");
    }
    return device;
}

class Redrawing {
public:
    Redrawing(Job& job, const DeviceRegistry& devices)
        : job_(job),
          store_(job.store()),
          before_(job.record()),
          after_(before_),
          rendering_(job, devices_for(before_, job.setup().options, devices), budget_of(job)) {}

    ~Redrawing() { store_.discard(fresh_toolpath_); }

    void run() {
        const bool makes_toolpath = before_.needs_toolpath() && !before_.has_whole_toolpath;
        rendering_.start(makes_toolpath ? std::optional(fresh_toolpath_) : std::nullopt);
        JournalReader journal(store_.journal_path(job_.id()));
        journal.read_open();
        while (const std::optional<Command> command = journal.next(before_.journal_bytes)) {
            job_.budget().check();
            rendering_.run(std::get<DrawingCommand>(*command));
        }
        rendering_.release();
        rendering_.finish();
        rendering_.sync_toolpath();
        rendering_.describe(after_);
        for (std::size_t i = 0; makes_toolpath && i < before_.parts.size(); ++i) {
            if (before_.parts[i].is_half_done()) {
                carry_over_checkpoint(i);
            }
        }
        if (makes_toolpath) {
            store_.replace(toolpath_, fresh_toolpath_);
        }
        job_.update_in_memory([&](JobRecord& record) { describe(record, makes_toolpath); });
    }

private:
    // A job that has been accepted whole is not refused later, whatever the limit is by then.
    static Budget budget_of(const Job& job) {
        const JobOptions& options = job.setup().options;
        return job.record().input == JobState::done
                   ? job.budget()
                   : job.budget().for_job(options.work, options.work_balance);
    }

    // Parts that need nothing are drawn on the null device.
    static std::vector<AnyDevice> devices_for(const JobRecord& record, const JobOptions& options,
                                              const DeviceRegistry& registry) {
        std::vector<AnyDevice> devices(record.parts.size(), make_device({"null"}));
        for (std::size_t i = 0; i < devices.size(); ++i) {
            const Part& part = record.parts[i];
            if (const auto machine = registry.find_machine_of(part)) {
                const auto known = machine->known_device(Machine::Asking::never);
                devices[i] = with_job_offset(known, options.offset);
            } else if (!part.is_machine &&
                       (part.state == JobState::open || part.state == JobState::plotting)) {
                const AnyDevice device =
                    make_device(DeviceUri::parse(part.uri), registry.table()->profile_folder());
                if (device.as_machine() && !record.is_dry_run) {
                    throw Error(part.device + " wrote files, but its target is a port now");
                }
                if (!device.as_display()) {
                    devices[i] = device;
                } else if (part.state == JobState::plotting) {
                    devices[i] = display_named(part.device, registry);
                }
            }
        }
        return devices;
    }

    // Whatever is decided here must be safe if the daemon dies before the index is saved. So the
    // old toolpath is replaced last, and a checkpoint that is no good is removed.
    void carry_over_checkpoint(std::size_t position) {
        Part& part = after_.parts[position];
        const std::filesystem::path path = store_.checkpoint_path(job_.id(), position);
        std::optional<Checkpoint> checkpoint = read_checkpoint(path, before_.identity);
        if (part.placement == version_1_placement && before_.toolpath_bytes == 0) {
            checkpoint = checkpoint ? checkpoint : migrate_checkpoint(path);
            if (before_.input == JobState::done && !has_same_totals(before_, after_)) {
                part.restart_reason =
                    "an earlier plotd began it, and this one makes other strokes of the drawing or "
                    "puts them in another order";
            }
        } else if (checkpoint && part.restart_reason.empty()) {
            const std::optional<Mark> mark =
                common_mark({toolpath_, before_.identity}, {fresh_toolpath_, before_.identity},
                            checkpoint->mark, job_.budget());
            if (mark) {
                checkpoint->mark = *mark;
                write_checkpoint(path, before_.identity, *checkpoint);
            } else {
                part.restart_reason =
                    "its toolpath was cut short, and this plotd makes other strokes of the drawing";
                remove(path);
            }
        }
        part.done_mm = checkpoint ? checkpoint->mark : 0;
    }

    std::optional<Checkpoint> migrate_checkpoint(const std::filesystem::path& path) const {
        const std::optional<Version1Checkpoint> old = read_version_1_checkpoint(path);
        if (!old) {
            return std::nullopt;
        }
        ToolpathReader toolpath(fresh_toolpath_, before_.identity);
        const Checkpoint checkpoint = convert_version_1_checkpoint(
            old->checkpoint, toolpath, after_.toolpath_bytes, job_.budget());
        const std::filesystem::path fresh = path.string() + ".new";
        write_checkpoint(fresh, before_.identity, checkpoint);
        rename(fresh, path);
        sync_folder_of(path);
        return checkpoint;
    }

    void describe(JobRecord& record, bool has_made_toolpath) const {
        rendering_.describe(record);
        record.has_whole_toolpath |= has_made_toolpath;
        for (std::size_t i = 0; i < record.parts.size(); ++i) {
            Part& part = record.parts[i];
            if (part.is_machine && has_made_toolpath) {
                part.done_mm = after_.parts[i].done_mm;
                part.restart_reason = after_.parts[i].restart_reason;
            }
        }
    }

    Job& job_;
    Store& store_;
    const JobRecord before_;
    JobRecord after_;
    const std::filesystem::path toolpath_ = store_.toolpath_path(job_.id());
    const std::filesystem::path fresh_toolpath_ = toolpath_.string() + ".new";
    Rendering rendering_;
};

}  // namespace

void mend_journal(Job& job) {
    const std::uint64_t length = repair_journal(job.store().journal_path(job.id()), job.budget());
    job.update_in_memory([&](JobRecord& record) {
        record.journal_bytes = length;
        record.is_journal_torn = false;
    });
}

void redraw(Job& job, const DeviceRegistry& devices) {
    if (job.record().is_journal_torn) {
        mend_journal(job);
    }
    Redrawing(job, devices).run();
}

bool is_toolpath_intact(const Job& job) try {
    const JobRecord record = job.record();
    ToolpathReader toolpath(job.store().toolpath_path(job.id()), record.identity);
    while (toolpath.next(record.toolpath_bytes) != nullptr && !job.budget().is_interrupted()) {
    }
    return true;
} catch (const Error&) {
    return false;
}

}  // namespace plotd
