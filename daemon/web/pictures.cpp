#include "plotd/daemon/web/pictures.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "plotd/daemon/ink/device_pass.hpp"
#include "plotd/daemon/ink/plotter_pass.hpp"
#include "plotd/daemon/jobs/readback.hpp"
#include "plotd/daemon/spool/journal.hpp"
#include "plotd/daemon/spool/migrate/version_1.hpp"
#include "plotd/daemon/spool/toolpath.hpp"
#include "plotd/daemon/web/http.hpp"
#include "plotd/daemon/web/preview.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/base/scratch_folder.hpp"

namespace plotd::web {
namespace {

JobRecord replayable(JobRegistry& registry, std::uint64_t job) {
    return with_status(409, [&] { return journalled_record(registry, job); });
}

// Draws the job's journal on `target`. It stops early once the target has set `is_enough`.
void replay(JobRegistry& registry, const JobRecord& record, InkTarget target,
            const bool& is_enough) {
    JournalReader journal(registry.store().journal_path(record.id));
    journal.read_open();
    const PageSetup setup{record.page, record.area, JobOptions::parse_stored(record.options)};
    target.pace = record.pace;
    DevicePass device_pass(setup.options, registry.budget(), target);
    LayoutPass layout_pass(setup, registry.budget(), device_pass);
    for (std::optional<Command> command;
         !is_enough && (command = journal.next(record.journal_bytes));) {
        layout_pass.run(std::get<DrawingCommand>(*command));
    }
    while (!is_enough && layout_pass.release()) {
    }
    device_pass.release();
}

// False if the job has no toolpath, as when it has just come to an end.
bool read_toolpath(const Store& store, const JobRecord& record, StrokeSink& sink,
                   const bool& is_enough) try {
    if (record.toolpath_bytes == 0 || record.is_over()) {
        return false;
    }
    ToolpathReader toolpath(store.toolpath_path(record.id), record.identity);
    std::optional<Pen> pen;
    for (const ToolpathBlock* block = nullptr;
         !is_enough && (block = toolpath.next(record.toolpath_bytes)) != nullptr;) {
        if (std::exchange(pen, block->pen) != block->pen) {
            sink.select_pen(block->pen);
        }
        sink.draw({block->points, block->actions});
    }
    return true;
} catch (const Error&) {
    return false;
}

// The job's first machine as it is now, with the job's paper on it.
std::optional<AnyDevice> machine_of(JobRegistry& registry, const Part& part,
                                    const JobOptions& options) {
    const std::shared_ptr<Machine> machine = registry.devices().find_machine(part.device);
    if (!machine) {
        return std::nullopt;
    }
    const auto device = machine->known_device(Machine::Asking::never);
    return with_job_offset(device, options.offset);
}

// A plot that has begun stays where it lay. If it can no longer be placed, no bed is shown.
std::optional<BedScene> scene_of_part(const AnyDevice& device, const JobRecord& record,
                                      const Part& part) try {
    if (!part.has_started || part.placement == version_1_placement) {
        return scene_of(device, record.page);
    }
    const PagePlacement now = device.as_machine()->placement(record.page);
    return scene_of(device, record.page,
                    FrozenPlacement::from_text(part.placement).mapping_to(now, Rect::none()));
} catch (const Error&) {
    return std::nullopt;
}

// Returns false, having filled in nothing, if it is told to read a toolpath and cannot.
bool draw_picture(JobRegistry& registry, const JobRecord& record, const JobOptions& options,
                  const std::optional<AnyDevice>& machine, bool reads_toolpath, Picture& picture) {
    Preview preview;
    std::optional<PenTimer> timer;
    StrokeSink& sink =
        machine ? static_cast<StrokeSink&>(timer.emplace(**machine, record.page, preview))
                : preview;
    if (reads_toolpath) {
        if (!read_toolpath(registry.store(), record, sink, preview.is_complete)) {
            return false;
        }
    } else if (std::ranges::any_of(record.parts, &Part::is_machine)) {
        PlotterPass pass(options, {record.is_for_one_pen, record.is_for_blade, record.overcut},
                         registry.budget(), sink);
        replay(registry, record, {.strokes = pass, .seeds = &preview}, preview.is_complete);
        pass.release();
    } else {
        replay(registry, record, {sink, &preview, record.fills != 0 ? &preview : nullptr, &preview},
               preview.is_complete);
    }
    picture.pen_times = timer ? timer->finish() : picture.pen_times;
    picture.pen_numbers = std::move(preview.pens);
    picture.records = std::move(preview.numbers);
    return true;
}

}  // namespace

std::string Picture::record_bytes() const {
    return {reinterpret_cast<const char*>(records.data()), records.size() * sizeof(float)};
}

// The line is padded, so that a browser can use the floats where they are.
std::string Picture::bytes() const {
    std::string line = text::json(*this);
    line.append(sizeof(float) - 1 - line.size() % sizeof(float), ' ');
    return line + '\n' + record_bytes();
}

Picture picture_of(JobRegistry& registry, std::uint64_t job) {
    const JobRecord record = replayable(registry, job);
    const JobOptions options = JobOptions::parse_stored(record.options);
    const auto part = std::ranges::find_if(record.parts, &Part::is_machine);
    const std::optional<AnyDevice> machine =
        part == record.parts.end() ? std::nullopt : machine_of(registry, *part, options);
    Picture picture{record.report(),
                    machine ? scene_of_part(*machine, record, *part) : std::nullopt};
    if (!draw_picture(registry, record, options, machine, true, picture)) {
        draw_picture(registry, record, options, machine, false, picture);
    }
    return picture;
}

std::string svg_of(JobRegistry& registry, std::uint64_t job) {
    const JobRecord record = replayable(registry, job);
    const ScratchFolder folder;
    const std::filesystem::path file = folder.path() / "job.svg";
    const auto recorder = make_device({"svg", folder.path()}).as_file();
    const std::unique_ptr<Output> output =
        recorder->open({record.name, record.page,
                        [&](auto&&...) { return Descriptor::open(file, O_WRONLY | O_CREAT); }});
    replay(registry, record, {*output, output.get(), &dynamic_cast<FillSink&>(*output)}, false);
    output->finish();
    if (file_size(file) > max_download_bytes) {
        throw HttpError(
            413, fmt::format("the SVG passes the download limit of {} bytes; use plotctl export",
                             max_download_bytes));
    }
    return Descriptor::open(file, O_RDONLY).read_all(max_download_bytes);
}

}  // namespace plotd::web
