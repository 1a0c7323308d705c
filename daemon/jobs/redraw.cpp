#include "plotd/daemon/jobs/redraw.hpp"

#include "plotd/daemon/jobs/job_outputs.hpp"
#include "plotd/daemon/spool/checkpoint.hpp"
#include "plotd/daemon/spool/journal.hpp"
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
          outputs_(job, devices_for(before_, job.setup().options, devices), budget_of(job)) {}

    ~Redrawing() { store_.discard(fresh_toolpath_); }

    void run() {
        const bool makes_toolpath =
            before_.needs_toolpath() && !before_.progress.has_whole_toolpath;
        outputs_.start(makes_toolpath ? std::optional(fresh_toolpath_) : std::nullopt);
        outputs_.rendering().render(
            commands_in(store_.journal_path(job_.id()), before_.progress.journal_bytes));
        outputs_.sync_toolpath();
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
        return job.record().progress.input == JobState::done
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
                const auto known = machine->known_device(Machine::Query::never);
                devices[i] = with_job_offset(known, options.offset);
            } else if (!part.is_machine &&
                       (part.state == JobState::open || part.state == JobState::plotting)) {
                const AnyDevice device =
                    make_device(DeviceUri::parse(part.uri), registry.table()->profile_folder());
                if (device.as_machine() && !record.plan.is_dry_run) {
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
        std::optional<Checkpoint> checkpoint = read_checkpoint(path, before_.plan.identity);
        if (checkpoint && part.restart_reason.empty()) {
            const std::optional<Mark> mark = common_mark({toolpath_, before_.plan.identity},
                                                         {fresh_toolpath_, before_.plan.identity},
                                                         checkpoint->mark, job_.budget());
            if (mark) {
                checkpoint->mark = *mark;
                write_checkpoint(path, before_.plan.identity, *checkpoint);
            } else {
                part.restart_reason =
                    "its toolpath was cut short, and this plotd makes other strokes of the drawing";
                remove(path);
            }
        }
        part.done_mm = checkpoint ? checkpoint->mark : 0;
    }

    void describe(JobRecord& record, bool has_made_toolpath) const {
        outputs_.describe(record);
        record.progress.has_whole_toolpath |= has_made_toolpath;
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
    JobOutputs outputs_;
};

}  // namespace

void mend_journal(Job& job) {
    const std::uint64_t length = repair_journal(job.store().journal_path(job.id()), job.budget());
    job.update_in_memory([&](JobRecord& record) {
        record.progress.journal_bytes = length;
        record.progress.is_journal_torn = false;
    });
}

void redraw(Job& job, const DeviceRegistry& devices) {
    if (job.record().progress.is_journal_torn) {
        mend_journal(job);
    }
    Redrawing(job, devices).run();
}

bool is_toolpath_intact(const Job& job) try {
    const JobRecord record = job.record();
    ToolpathReader toolpath(job.store().toolpath_path(job.id()), record.plan.identity);
    while (toolpath.next(record.progress.toolpath_bytes) != nullptr &&
           !job.budget().is_interrupted()) {
    }
    return true;
} catch (const Error&) {
    return false;
}

}  // namespace plotd
