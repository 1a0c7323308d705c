#include "plotd/daemon/jobs/rendering.hpp"

#include <fcntl.h>

#include "plotd/daemon/jobs/dry_output.hpp"
#include "plotd/daemon/jobs/job_file.hpp"
#include "plotd/daemon/spool/journal.hpp"
#include "plotd/drivers/table.hpp"

namespace plotd {

Rendering::Rendering(Job& job, std::vector<AnyDevice> devices)
    : job_(job),
      devices_(std::move(devices)),
      files_made_(devices_.size()),
      outputs_(job.setup().page, job.setup().options, job.budget()),
      layout_pass_(job.setup(), job.budget(), outputs_) {
    for (std::size_t part = 0; part < devices_.size(); ++part) {
        outputs_.add(*devices_[part], [this, part] { return open_output(part); });
    }
}

void Rendering::start() {
    if (!job_.setup().options.gathers()) {
        outputs_.open();
    }
}

void Rendering::release() {
    outputs_.open();
    while (layout_pass_.release()) {
        job_.throw_if_cancelled();
    }
    outputs_.release();
}

std::unique_ptr<Output> Rendering::open_output(std::size_t part) {
    const PageSetup& setup = job_.setup();
    const AnyDevice& device = devices_[part];
    const JobContext context{
        setup.options.name,
        setup.page,
        [this, part](const std::filesystem::path& folder, std::string_view ending) {
            return create_file(part, folder, ending);
        },
        job_.id(),
        setup.options.drops_frames,
        job_.budget()};
    if (setup.options.dry_run || device.as_machine()) {
        return std::make_unique<DryOutput>(device->motion(setup.page));
    }
    return device.as_file() ? device.as_file()->open(context) : device.as_display()->open(context);
}

// A file is in the index before anything is written to it, so that a crash cannot orphan it.
Descriptor Rendering::create_file(std::size_t part, const std::filesystem::path& folder,
                                  std::string_view ending) {
    const std::size_t number = files_made_[part]++;
    const std::optional<std::string> begun = job_.look([&](const JobRecord& record) {
        const std::vector<std::string>& files = record.parts[part].files;
        return number < files.size() ? std::optional(files[number]) : std::nullopt;
    });
    if (begun) {
        return Descriptor::open(*begun, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW);
    }
    Descriptor file = create_job_file(folder, job_.id(), ending);
    sync_folder_of(file.name());
    job_.update_and_save(
        [&](JobRecord& record) { record.parts[part].files.push_back(file.name()); });
    return file;
}

void Rendering::describe(JobRecord& record) const {
    const FanOut::Totals totals = outputs_.totals();
    record.warnings = layout_pass_.warnings();
    record.vertices = layout_pass_.vertices();
    record.clipped = layout_pass_.clipped_segments();
    record.strokes = totals.strokes;
    record.fills = totals.fills;
    record.drawn_mm = totals.drawn_mm;
    record.travel_mm = totals.travel_mm;
    record.bounds = totals.bounds;
    for (std::size_t i = 0; i < outputs_.size(); ++i) {
        Part& part = record.parts[i];
        if (!part.has_started) {  // from then on the machine's thread knows better
            FanOut::Outcome outcome = outputs_.outcome(i);
            if (outcome.unoptimised.estimate_s >= record.unoptimised.estimate_s) {
                record.unoptimised = outcome.unoptimised;
            }
            part.cut_mm = outcome.cut_mm;
            part.estimate_s = part.remaining_s = outcome.seconds.value_or(0);
            part.warnings = std::move(outcome.warnings);
        }
    }
}

void render_from_journal(Job& job, const std::filesystem::path& profile_folder) {
    const JobRecord record = job.record();
    std::vector<AnyDevice> devices;
    devices.reserve(record.parts.size());
    for (const Part& part : record.parts) {
        // A machine's port may be unplugged just now, and its URI would then be taken for a folder.
        const bool is_file = !part.is_machine && !is_finished(part.state);
        devices.push_back(
            make_device(is_file ? DeviceUri::parse(part.uri) : DeviceUri{"null"}, profile_folder));
        if (!devices.back().as_file()) {
            devices.back() = make_device({"null"});
        }
    }
    Rendering rendering(job, std::move(devices));
    rendering.start();
    JournalReader journal(job.store().journal_path(job.id()));
    journal.read_open();
    while (const std::optional<Command> command = journal.next(record.journal_bytes)) {
        if (job.is_cancelled()) {
            break;
        }
        rendering.run(std::get<DrawingCommand>(*command));
    }
    rendering.release();
    rendering.finish();
    job.update_in_memory([&](JobRecord& now) { rendering.describe(now); });
}

}  // namespace plotd
