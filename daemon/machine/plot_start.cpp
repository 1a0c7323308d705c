#include "plotd/daemon/machine/plot_start.hpp"

#include <fmt/format.h>

#include "plotd/daemon/spool/migrate/version_1.hpp"
#include "plotd/drivers/table.hpp"

namespace plotd {
namespace {

// Format 1 kept only the URI. Its port may have another name by now, which does not matter here.
FrozenPlacement stored_placement(const MachineConnection& connection, const Part& part, Size page) {
    if (part.placement != version_1_placement) {
        return FrozenPlacement::from_text(part.placement);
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
    return record.input == JobState::open ? Rect::of(record.page) : record.bounds;
}

PlotStart place(const MachineConnection& connection, const JobRecord& record, const Part& part,
                std::optional<CornerOffset> offset, bool is_first) {
    const MachineDevice& device = *connection.knowledge().device;
    const PagePlacement present = device.placement(record.page);
    try {
        if (is_first && !offset) {
            return {{present, connection.memory().origin}, {present.reach}, {}, true};
        }
        const FrozenPlacement frozen =
            is_first ? FrozenPlacement{device.with_paper_at(*offset)->placement(record.page),
                                       connection.memory().origin}
                     : stored_placement(connection, part, record.page);
        return {frozen, frozen.mapping_to(present, ink_bounds(record)), {}, is_first};
    } catch (const Error& error) {
        throw Refusal(fmt::format(
            "{}. Put that back and resume, or begin again with `plotctl resume {} --from-start`.",
            error.what(), record.id));
    }
}

// The number of the finished copy comes from the index, and not from the checkpoint. The next
// copy's checkpoint is written first, so after a crash in between, counting on from it would skip a
// copy.
std::uint32_t copy_to_draw(const Part& part, const ResumeRequest& request) {
    const bool has_fresh_paper = request.attended == "paper" && request.back_mm == 0;
    return static_cast<std::uint32_t>(part.copy) + (has_fresh_paper ? 1 : 0);
}

Checkpoint first_checkpoint(const QueuedJob& job, const ResumeRequest& request) {
    const JobRecord record = job.record();
    const std::uint32_t copy = copy_to_draw(job.part(), request);
    if (!job.part().has_started) {
        return {.pen = request.pen_left, .copy = copy};
    }
    if (!record.changes_pens) {
        return {.copy = copy};
    }
    // Whoever begins again in the middle of a change of pen may or may not have made the change.
    const std::optional<Checkpoint> last = read_checkpoint(job.checkpoint_path(), record.identity);
    return {0, last && request.pen == 0 ? last->pen : Checkpoint::unknown_pen, copy};
}

Checkpoint next_checkpoint(const QueuedJob& job, const ResumeRequest& request) {
    const std::optional<Checkpoint> last =
        read_checkpoint(job.checkpoint_path(), job.record().identity);
    if (!last) {
        throw Refusal(with_restart_advice(job.checkpoint_path().string() + " is missing or damaged",
                                          job.id()));
    }
    Checkpoint next = *last;
    next.mark = std::max(0.0, last->mark - request.back_mm);
    next.pen = request.pen != 0 ? request.pen : last->pen;
    const std::uint32_t copy = copy_to_draw(job.part(), request);
    return copy > last->copy ? Checkpoint{0, next.pen, copy} : next;
}

}  // namespace

PlotStart plan_start(MachineConnection& connection, const QueuedJob& job,
                     const ResumeRequest& request) {
    const Part part = job.part();
    const bool is_first = !part.has_started || request.from_start;
    if (!is_first && !part.restart_reason.empty()) {
        throw Refusal(with_restart_advice(part.restart_reason, job.id()));
    }
    PlotStart start = place(connection, job.record(), part, job.options().offset, is_first);
    start.checkpoint = is_first ? first_checkpoint(job, request) : next_checkpoint(job, request);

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

std::string with_restart_advice(std::string_view cause, std::uint64_t job) {
    return fmt::format("{}. `plotctl resume {} --from-start` begins the job again.", cause, job);
}

}  // namespace plotd
