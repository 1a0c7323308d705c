#include "plotd/daemon/spool/migrate/version_1.hpp"

#include <fcntl.h>

#include "plotd/daemon/machine/stops.hpp"
#include "plotd/daemon/machine/stored_state.hpp"
#include "plotd/daemon/render/rendering.hpp"
#include "plotd/daemon/spool/checkpoint.hpp"
#include "plotd/daemon/spool/checksum.hpp"
#include "plotd/daemon/spool/journal.hpp"
#include "plotd/daemon/spool/migrate/overlap_pairs.hpp"
#include "plotd/daemon/spool/toolpath.hpp"

namespace plotd {
namespace {

// There are two, a sector apart. The intact one with the higher serial counts.
struct Version1Slot {
    static constexpr std::size_t spacing = 512;

    std::uint64_t serial;
    double mark;
    std::uint32_t pen;
    std::uint32_t has_origin;
    MachinePoint origin;
};
static_assert(sizeof(Version1Slot) == 40);

struct Version1Checkpoint {
    Checkpoint checkpoint;  // its mark counts nothing for dots
    std::optional<MachinePoint> origin_count;
};

// Nothing if the file is missing or of another format.
std::optional<Version1Checkpoint> read_version_1_checkpoint(const std::filesystem::path& path) {
    std::string bytes(2 * Version1Slot::spacing, '\0');
    if (std::error_code absent; file_size(path, absent) != bytes.size()) {
        return std::nullopt;
    }
    Descriptor::open(path, O_RDONLY).read_at(0, bytes);
    Version1Slot newest{};
    for (const std::size_t offset : {std::size_t{0}, Version1Slot::spacing}) {
        const std::string record = bytes.substr(offset, sizeof newest + checksum_bytes);
        if (const auto slot = read_bytes<Version1Slot>(record);
            is_intact(record) && slot.serial > newest.serial) {
            newest = slot;
        }
    }
    if (newest.serial == 0) {
        return std::nullopt;
    }
    return Version1Checkpoint{{newest.mark, newest.pen},
                              newest.has_origin != 0 ? std::optional(newest.origin) : std::nullopt};
}

// Format 1 saved the next pen before it had asked for it, so its pen cannot be trusted. The pen
// that drew the last ink is taken instead. At worst the operator is asked for a pen that is in
// already.
Checkpoint convert_version_1_checkpoint(const Checkpoint& old, ToolpathReader& toolpath,
                                        std::uint64_t length) {
    Checkpoint converted = old;
    Mark of_dots = 0;
    while (const ToolpathBlock* const block = toolpath.next(length)) {
        ToolpathCursor cursor = block->start;
        for (std::size_t i = 0; i < block->points.size(); ++i) {
            const bool is_dot = cursor.is_dot(block->actions[i], block->points[i]);
            const Mark before = cursor.mark - of_dots;
            cursor.advance(block->actions[i], block->points[i]);
            if (before > old.mark + stroke_mark / 2) {
                return converted;
            }
            of_dots += is_dot ? dot_mark : 0;
            converted.mark = old.mark + of_dots;
            converted.pen = block->actions[i] == Action::draw ? block->pen.number : converted.pen;
        }
    }
    return converted;
}

// The strokes must come as they did then, so they are optimised as they were then.
Figures make_toolpath(JobRecord& record, const Store& store) {
    const JobPlan& plan = record.plan;
    JobProgress& progress = record.progress;
    const std::filesystem::path journal = store.journal_path(record.id);
    if (progress.input == JobState::open) {
        progress.journal_bytes = repair_journal(journal);
    }
    ToolpathWriter toolpath(store.toolpath_path(record.id), plan.identity, [](std::size_t) {});
    Rendering rendering({plan.page, plan.area, JobOptions::parse_stored(plan.options)},
                        store.limits(),
                        {{.ink = InkSupport::of<Output>(),
                          .course = {{Rect::of(plan.page)}},
                          .needs = plan.needs,
                          .routing = {plan.pace, kept_by_pairs, in_order},
                          .toolpaths = {&toolpath}}});
    rendering.render(commands_in(journal, progress.journal_bytes));
    toolpath.sync();
    progress.toolpath_bytes = toolpath.length();
    progress.last_mark = toolpath.last_mark();
    progress.has_whole_toolpath = progress.input != JobState::open;
    return rendering.figures();
}

// Format 1 stored only these sums over the strokes. The travel changes with their order and their
// direction, and the ink with the cutting of curves.
bool has_same_totals(const Figures& then, const Figures& now) {
    const auto is_same = [](double a, double b) { return std::abs(a - b) <= 1e-13 * std::abs(a); };
    return then.strokes == now.strokes && is_same(then.drawn_mm, now.drawn_mm) &&
           is_same(then.travel_mm, now.travel_mm);
}

void replace_checkpoint(const std::filesystem::path& path, const JobRecord& record,
                        const Store& store) {
    if (const std::optional<Version1Checkpoint> old = read_version_1_checkpoint(path)) {
        ToolpathReader toolpath(store.toolpath_path(record.id), record.plan.identity);
        const std::filesystem::path fresh = path.string() + ".new";
        write_checkpoint(fresh, record.plan.identity,
                         convert_version_1_checkpoint(old->checkpoint, toolpath,
                                                      record.progress.toolpath_bytes));
        rename(fresh, path);
        sync_folder_of(path);
    }
}

}  // namespace

void recall_version_1_plots(JobRecord& record, const Store& store) {
    for (std::size_t i = 0; i < record.parts.size(); ++i) {
        Part& part = record.parts[i];
        if (!part.is_half_done()) {
            continue;
        }
        MachineState state;
        state.memory.is_away = true;
        state.doubt = part.position_lost ? position_may_be_lost : "";
        if (const auto old = read_version_1_checkpoint(store.checkpoint_path(record.id, i))) {
            part.done_mm = old->checkpoint.mark;
            state.memory.origin_count = old->origin_count;
        }
        write_machine_state(store.machine_path(part.device), DeviceUri::parse(part.uri), state);
    }
}

void complete_version_1_plots(JobRecord& record, Store& store) {
    const auto is_one = [](const Part& part) { return part.is_half_done() && !part.placement; };
    if (std::ranges::none_of(record.parts, is_one) || record.progress.toolpath_bytes != 0) {
        return;
    }
    const Figures before = std::exchange(record.figures, make_toolpath(record, store));
    for (std::size_t i = 0; i < record.parts.size(); ++i) {
        Part& part = record.parts[i];
        if (!is_one(part)) {
            continue;
        }
        const std::filesystem::path path = store.checkpoint_path(record.id, i);
        replace_checkpoint(path, record, store);
        part.done_mm = read_checkpoint(path, record.plan.identity).value_or(Checkpoint{}).mark;
        if (record.progress.input == JobState::done && !has_same_totals(before, record.figures)) {
            part.restart_reason =
                "an earlier plotd began it, and this one makes other strokes of the drawing or "
                "puts them in another order";
        }
    }
}

}  // namespace plotd
