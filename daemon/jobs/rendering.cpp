#include "plotd/daemon/jobs/rendering.hpp"

#include <fcntl.h>

#include "plotd/daemon/jobs/job_file.hpp"
#include "plotd/daemon/render/dry_output.hpp"

namespace plotd {

Rendering::Rendering(Job& job, std::vector<AnyDevice> devices, Budget budget)
    : job_(job),
      budget_(std::move(budget)),
      devices_(std::move(devices)),
      files_made_(devices_.size()),
      outputs_(job.setup().page, job.setup().options, budget_),
      layout_pass_(job.setup(), budget_, outputs_) {}

// All machines take the same strokes, so those of the first are the toolpath of all.
void Rendering::start(const std::optional<std::filesystem::path>& toolpath) {
    const JobRecord record = job_.record();
    if (toolpath) {
        toolpath_.emplace(*toolpath, record.identity,
                          [&store = job_.store()](std::size_t bytes) { store.admit(bytes); });
    }
    MachineFeed machine{{record.is_for_one_pen, record.is_for_blade, record.overcut},
                        record.pace,
                        toolpath_ ? &*toolpath_ : nullptr};
    for (std::size_t part = 0; part < devices_.size(); ++part) {
        const bool is_machine = record.parts[part].is_machine;
        outputs_.add(
            *devices_[part], [this, part] { return open_output(part); },
            is_machine ? &machine : nullptr);
        machine.toolpath = is_machine ? nullptr : machine.toolpath;
    }
    if (!job_.setup().options.gathers()) {
        outputs_.open();
    }
}

void Rendering::flush() {
    if (toolpath_) {
        toolpath_->flush();
    }
    outputs_.flush();
}

void Rendering::sync_toolpath() {
    if (toolpath_) {
        toolpath_->sync();
    }
}

void Rendering::release() {
    outputs_.open();
    while (layout_pass_.release()) {
        job_.budget().check();
    }
    outputs_.release(layout_pass_.left_out());
}

std::unique_ptr<Output> Rendering::open_output(std::size_t part) {
    const PageSetup& setup = job_.setup();
    const AnyDevice& device = devices_[part];
    const JobContext context{
        setup.options.name, setup.page,
        [this, part](const std::filesystem::path& folder, std::string_view ending) {
            return create_file(part, folder, ending);
        },
        job_.id(), setup.options.drops_frames,
        // How often a display plans its sweep depends on the clock, so that is not counted.
        device.as_display() ? job_.budget() : budget_, setup.options.viewport};
    if (setup.options.dry_run || device.as_machine()) {
        return std::make_unique<DryOutput>(device->motion(setup.page), setup.options.dip);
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
    describe_drawing(record, layout_pass_, outputs_, devices_);
    if (toolpath_) {
        record.toolpath_bytes = toolpath_->length();
        record.last_mark = toolpath_->last_mark();
    }
}

bool would_recur(const std::exception& fault) {
    return dynamic_cast<const BadPenHeight*>(&fault) != nullptr ||
           dynamic_cast<const DoesNotFit*>(&fault) != nullptr;
}

void describe_drawing(JobRecord& record, const LayoutPass& layout_pass, const FanOut& outputs,
                      std::span<const AnyDevice> devices) {
    const FanOut::Totals totals = outputs.totals();
    record.warnings = layout_pass.warnings();
    record.vertices = layout_pass.vertices();
    record.clipped = layout_pass.clipped_segments();
    record.strokes = totals.strokes;
    record.fills = totals.fills;
    record.drawn_mm = totals.drawn_mm;
    record.travel_mm = totals.travel_mm;
    record.bounds = totals.bounds;
    record.all_bounds = totals.bounds.united(layout_pass.left_out());
    record.leaves_pens_out = !layout_pass.left_out().is_empty();
    record.off_page_mm = layout_pass.off_page().mm;
    record.off_page_dots = layout_pass.off_page().dots;
    record.pens = totals.pens;
    record.pen_changes = totals.pen_changes;
    for (std::size_t i = 0; i < outputs.size(); ++i) {
        Part& part = record.parts[i];
        if (is_finished(part.state)) {
            continue;
        }
        FanOut::Outcome outcome = outputs.outcome(i);
        // Until a machine has told its size, its reach is a guess. The start then finds the cut.
        if (const auto machine = devices[i].as_machine();
            part.is_machine && !(machine && machine->knows_size())) {
            outcome.cut_mm = 0;
            outcome.cut_dots = 0;
            outcome.is_out_of_reach = false;
            outcome.warnings.clear();
        }
        part.is_out_of_reach = outcome.is_out_of_reach;
        part.drawing_warnings = std::move(outcome.drawing_warnings);
        part.losses = record.warnings;  // of letters that the font lacks
        std::ranges::copy(outcome.losses, std::back_inserter(part.losses));
        // Once a plot has started, its machine's thread knows the rest better.
        if (!part.has_started) {
            if (outcome.unoptimised.estimate_s >= record.unoptimised.estimate_s) {
                record.unoptimised = outcome.unoptimised;
                record.shortcuts = outcome.shortcuts;
            }
            part.cut_mm = outcome.cut_mm;
            part.cut_dots = outcome.cut_dots;
            part.is_turned = outcome.is_turned;
            part.estimate_s = part.remaining_s =
                outcome.seconds.value_or(0) *
                (devices[i].as_machine() ? static_cast<double>(record.copies) : 1);
            part.warnings = std::move(outcome.warnings);
        }
    }
}

}  // namespace plotd
