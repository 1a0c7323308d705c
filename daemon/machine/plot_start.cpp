#include "plotd/daemon/machine/plot_start.hpp"

#include <fmt/format.h>

#include "plotd/drivers/table.hpp"

namespace plotd {
namespace {

// A plot whose placement was never stored lies as its device was configured then. The port may have
// another name by now, which does not matter here.
FrozenPlacement stored_placement(const MachineConnection& connection, const Part& part, Size page) {
    if (part.placement) {
        return *part.placement;
    }
    const DeviceUri uri = DeviceUri::parse(part.uri);
    const auto device = make_device(uri, connection.setup().profile_folder, true).as_machine();
    if (!device) {
        throw Error(uri.target + " is a folder now");
    }
    return {device->with({.facts = connection.memory().facts})->placement(page)};
}

// A job that is still being sent may draw anywhere on its page.
Rect ink_bounds(const JobRecord& record) {
    return record.progress.input == JobState::open ? Rect::of(record.plan.page)
                                                   : record.figures.bounds;
}

PlotStart place(const MachineConnection& connection, const JobRecord& record, const Part& part,
                std::optional<CornerOffset> offset, bool is_first) {
    const MachineDevice& device = connection.device();
    const PagePlacement present = device.placement(record.plan.page);
    try {
        if (is_first && !offset) {
            return {{present, connection.memory().origin}, {present.reach}, {}, true};
        }
        const FrozenPlacement frozen =
            is_first ? FrozenPlacement{device.with_paper_at(*offset)->placement(record.plan.page),
                                       connection.memory().origin}
                     : stored_placement(connection, part, record.plan.page);
        return {frozen, frozen.mapping_to(present, ink_bounds(record)), {}, is_first};
    } catch (const Error& error) {
        throw Refusal(fault_stop(
            fmt::format("{}. Put that back and resume, or begin again with `plotctl resume {} "
                        "--from-start`.",
                        error.what(), record.id),
            true));
    }
}

// The number of the finished copy comes from the index, and not from the checkpoint. The next
// copy's checkpoint is written first, so after a crash in between, counting on from it would skip a
// copy.
std::uint32_t copy_to_draw(const Part& part, const DeskState& desk) {
    const bool has_fresh_paper = part.is_sheet_done && !desk.has_ink;
    return static_cast<std::uint32_t>(part.copy) + (has_fresh_paper ? 1 : 0);
}

Checkpoint first_checkpoint(const QueuedJob& job, std::uint32_t copy) {
    const std::optional<Checkpoint> last =
        job.part().has_started ? read_checkpoint(job.checkpoint_path(), job.record().plan.identity)
                               : std::nullopt;
    return {.pen = last ? last->pen : static_cast<std::uint32_t>(job.part().pen), .copy = copy};
}

Checkpoint next_checkpoint(const QueuedJob& job, double back_mm, std::uint32_t copy) {
    const std::optional<Checkpoint> last =
        read_checkpoint(job.checkpoint_path(), job.record().plan.identity);
    if (!last) {
        throw Refusal(
            restart_stop(job.checkpoint_path().string() + " is missing or damaged", job.id()));
    }
    Checkpoint next = *last;
    next.mark = std::max(0.0, last->mark - back_mm);
    return copy > last->copy ? Checkpoint{0, next.pen, copy} : next;
}

}  // namespace

void check_preparation(const MachineConnection& connection, const JobRecord& record,
                       std::optional<PagePoint> dip) {
    const MachineDevice& device = connection.device();
    const PlotterTraits traits = device.plotter(record.plan.page).value();
    if (dip && !traits.bed.grown(0.001).contains(*dip)) {
        throw UnsuitableJob("the place to dip the pen lies beyond the machine's reach now.");
    }
    try {
        device.check_own_lines();
    } catch (const Error& error) {
        throw Refusal(error.what());
    }
    if (traits.blade.is_fitted() && !record.plan.needs.has_blade) {
        throw UnsuitableJob(
            "it has a blade now, and this job was prepared for a pen. Send the job again.");
    }
    // The overcut is part of the toolpath. Several machines share the longest.
    if (traits.blade.overcut > record.plan.needs.overcut ||
        (traits.blade.overcut < record.plan.needs.overcut &&
         std::ranges::count(record.parts, true, &Part::is_machine) == 1)) {
        throw UnsuitableJob(fmt::format(
            "this job was prepared for overcut={}. Put that back, or send the job again.",
            record.plan.needs.overcut));
    }
}

PlotStart plan_start(MachineConnection& connection, const QueuedJob& job,
                     const ResumeRequest& request, const DeskState& desk) {
    const Part part = job.part();
    const bool is_first = !part.has_started || request.from_start;
    if (!is_first && !part.restart_reason.empty()) {
        throw Refusal(restart_stop(part.restart_reason, job.id()));
    }
    if (request.remedy == Remedy::home) {
        connection.home();
        connection.begin(job.record().plan.page);
    } else if (request.remedy == Remedy::corner) {
        connection.set_origin(true);
        connection.begin(job.record().plan.page);
    }
    PlotStart start = place(connection, job.record(), part, job.options().offset, is_first);
    const std::uint32_t copy = copy_to_draw(part, desk);
    start.checkpoint =
        is_first ? first_checkpoint(job, copy) : next_checkpoint(job, request.back_mm, copy);

    // The operator may have jogged to the new origin, or pushed the carriage to the corner after it
    // slipped. The machine's count is the same either way, so only the operator can tell.
    const AxisPoint origin = connection.memory().origin;
    if (std::exchange(start.frozen.origin, origin) != origin && origin != AxisPoint{} &&
        !connection.knowledge().is_in_doubt) {
        connection.doubt_position(
            "its origin was moved during the plot, so if the carriage was pushed by hand the "
            "machine may have lost its position");
    }
    if (request.confirms_position) {
        connection.confirm_position();
    }
    connection.require_position();
    return start;
}

PageMapping present_mapping(const MachineConnection& connection, const JobRecord& record,
                            const Part& part, std::optional<CornerOffset> offset) {
    return place(connection, record, part, offset, !part.is_half_done()).mapping;
}

}  // namespace plotd
