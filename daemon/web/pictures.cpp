#include "plotd/daemon/web/pictures.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "plotd/daemon/ink/device_pass.hpp"
#include "plotd/daemon/jobs/control.hpp"
#include "plotd/daemon/spool/journal.hpp"
#include "plotd/daemon/spool/toolpath.hpp"
#include "plotd/daemon/web/http.hpp"
#include "plotd/daemon/web/preview.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/base/scratch_folder.hpp"

namespace plotd::web {
namespace {

JobRecord replayable(JobRegistry& registry, std::uint64_t job) try {
    return journalled_record(registry, job);
} catch (const Error& error) {
    throw HttpError(409, error.what());
}

// Until `is_enough` says so.
void replay(JobRegistry& registry, const JobRecord& record, InkTarget target,
            const bool& is_enough) {
    JournalReader journal(registry.store().journal_path(record.id));
    const PageSetup setup{record.page, record.area, JobOptions::parse(journal.read_open().options)};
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
bool read_toolpath(const Store& store, const JobRecord& record, Preview& preview) try {
    if (record.toolpath_bytes == 0 || record.is_over()) {
        return false;
    }
    ToolpathReader toolpath(store.toolpath_path(record.id), record.identity);
    std::optional<Pen> pen;
    for (const ToolpathBlock* block = nullptr;
         !preview.is_complete && (block = toolpath.next(record.toolpath_bytes)) != nullptr;) {
        if (std::exchange(pen, block->pen) != block->pen) {
            preview.select_pen(block->pen);
        }
        preview.draw({block->points, block->actions});
    }
    return true;
} catch (const Error&) {
    preview = {};
    return false;
}

}  // namespace

std::string preview_of(JobRegistry& registry, std::uint64_t job) {
    const JobRecord record = replayable(registry, job);
    Preview preview;
    if (!read_toolpath(registry.store(), record, preview)) {
        replay(registry, record,
               {preview, &preview, record.fills != 0 ? &preview : nullptr, &preview},
               preview.is_complete);
    }
    return {reinterpret_cast<const char*>(preview.numbers.data()),
            preview.numbers.size() * sizeof(float)};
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
