#include "plotd/daemon/jobs/job_outputs.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <cerrno>

namespace plotd {
namespace {

// Makes FOLDER/job-000007.ENDING, or job-000007-2.ENDING and so on if that exists: no file is ever
// overwritten, and no client's text gets into a path.
Descriptor create_job_file(const std::filesystem::path& folder, std::uint64_t job,
                           std::string_view ending) {
    std::error_code fault;
    create_directories(folder, fault);
    if (fault) {
        throw Error(fmt::format("cannot make the folder {}: {}", folder.string(), fault.message()));
    }
    for (int attempt = 1;; ++attempt) {
        const std::string suffix = attempt == 1 ? "" : fmt::format("-{}", attempt);
        const std::string path = folder / fmt::format("job-{:06}{}{}", job, suffix, ending);
        const int number = ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (number >= 0) {
            return {number, path};
        }
        if (errno != EEXIST) {
            throw_system_error("cannot make " + path);
        }
    }
}

}  // namespace

JobOutputs::JobOutputs(Job& job, std::vector<AnyDevice> devices, const Budget& budget)
    : job_(job),
      devices_(std::move(devices)),
      files_made_(devices_.size()),
      rendering_(job.setup(), budget, targets()) {}

// All of a job's machines take the same strokes, which are those that its plan says.
std::vector<RenderTarget> JobOutputs::targets() {
    const JobRecord record = job_.record();
    std::vector<RenderTarget> targets;
    for (std::size_t part = 0; part < devices_.size(); ++part) {
        const bool is_machine = record.parts[part].is_machine;
        RenderTarget::OpenOutput open;
        if (!is_machine && !record.plan.is_dry_run) {
            open = [this, part] { return open_output(part); };
        }
        targets.push_back(RenderTarget::of(*devices_[part], job_.setup(), open));
        if (is_machine) {
            targets.back().needs = record.plan.needs;
            targets.back().routing.pace = record.plan.pace;
        }
    }
    return targets;
}

void JobOutputs::start(const std::optional<std::filesystem::path>& toolpath) {
    if (toolpath) {
        const JobRecord record = job_.record();
        toolpath_.emplace(*toolpath, record.plan.identity,
                          [&store = job_.store()](std::size_t bytes) { store.admit(bytes); });
        const auto machine = std::ranges::find_if(record.parts, &Part::is_machine);
        rendering_.branch(static_cast<std::size_t>(machine - record.parts.begin()))
            .copy_toolpath_to(*toolpath_);
    }
    if (!job_.setup().options.gathers()) {
        rendering_.open();
    }
}

void JobOutputs::flush() {
    if (toolpath_) {
        toolpath_->flush();
    }
    rendering_.flush();
}

void JobOutputs::sync_toolpath() {
    if (toolpath_) {
        toolpath_->sync();
    }
}

std::unique_ptr<Output> JobOutputs::open_output(std::size_t part) {
    const PageSetup& setup = job_.setup();
    const AnyDevice& device = devices_[part];
    const JobContext context{
        setup.options.name, setup.page,
        [this, part](const std::filesystem::path& folder, std::string_view ending) {
            return create_file(part, folder, ending);
        },
        job_.id(), setup.options.drops_frames,
        // How often a display plans its sweep depends on the clock, so that is not counted.
        device.as_display() ? job_.budget() : rendering_.budget(), setup.options.viewport};
    return device.as_file() ? device.as_file()->open(context) : device.as_display()->open(context);
}

// A file is in the index before anything is written to it, so that a crash cannot orphan it.
Descriptor JobOutputs::create_file(std::size_t part, const std::filesystem::path& folder,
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

void JobOutputs::describe(JobRecord& record) const {
    note_figures(record, rendering_, devices_);
    if (toolpath_) {
        record.progress.toolpath_bytes = toolpath_->length();
        record.progress.last_mark = toolpath_->last_mark();
    }
}

void note_figures(JobRecord& record, const Rendering& rendering,
                  std::span<const AnyDevice> devices) {
    record.figures = rendering.figures();
    for (std::size_t i = 0; i < devices.size(); ++i) {
        Part& part = record.parts[i];
        if (is_finished(part.state)) {
            continue;
        }
        DeviceFigures figures = rendering.figures_of(i);
        const auto machine = devices[i].as_machine();
        figures.estimate_s *= machine ? static_cast<double>(record.plan.copies) : 1;
        // Until a machine has told its size, its reach is a guess. The start then finds the cut.
        if (part.is_machine && !(machine && machine->knows_size())) {
            figures.cut = {};
        }
        // Once a plot has started, its machine's thread knows the time and the cut better. But that
        // thread has not seen all of a stream, some of which may yet come within reach.
        if (part.has_started) {
            part.figures.remarks = std::move(figures.remarks);
            part.figures.cut.is_total = figures.cut.is_total;
            continue;
        }
        part.remaining_s = figures.estimate_s;
        part.figures = std::move(figures);
    }
}

}  // namespace plotd
