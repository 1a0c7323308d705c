#include "plotd/daemon/web/pictures.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "plotd/daemon/jobs/job_outputs.hpp"
#include "plotd/daemon/jobs/job_plan.hpp"
#include "plotd/daemon/spool/journal.hpp"
#include "plotd/daemon/web/http.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/base/scratch_folder.hpp"

namespace plotd::web {
namespace {

// A plotter is pictured before the cut to its reach, so that the picture shows what would be lost.
RenderTarget pictured(RenderTarget target, Preview& preview) {
    if (target.needs) {
        target.toolpaths.push_back(&preview);
    } else {
        target.open_output = [&preview] { return std::make_unique<Preview>(preview); };
    }
    return target;
}

std::vector<PenTime> pen_times_of(Rendering& rendering) {
    std::vector<PenTime> times;
    for (const auto& [number, seconds] : rendering.branch(0).seconds_by_pen()) {
        times.push_back({number, seconds});
    }
    return times;
}

// Keeps a toolpath in a scratch file, as long as its picture has room for it.
class ToolpathKeeper final : public StrokeSink {
public:
    explicit ToolpathKeeper(const Picture& picture) : picture_(picture) {}

    void select_pen(const Pen& pen) override { writer_.select_pen(pen); }
    void draw(const Strokes& strokes) override {
        if (!picture_.is_complete) {
            writer_.draw(strokes);
        }
    }

    // The result holds on to the file.
    std::function<void(StrokeSink&)> replay() {
        writer_.flush();
        return [folder = folder_, bytes = writer_.length()](StrokeSink& sink) {
            ToolpathReader(folder->path() / "toolpath", "").replay(bytes, sink);
        };
    }

private:
    const Picture& picture_;
    std::shared_ptr<ScratchFolder> folder_ = std::make_shared<ScratchFolder>();
    ToolpathWriter writer_{folder_->path() / "toolpath", "", [](std::size_t) {}};
};

// A plot that has begun stays where it lay. If it can no longer be placed, no bed is shown.
std::optional<BedScene> scene_of_part(const AnyDevice& device, Size page, const Part& part) try {
    if (!part.has_started || !part.placement) {
        return scene_of(device, page);
    }
    const PagePlacement now = device.as_machine()->placement(page);
    return scene_of(device, page, part.placement->mapping_to(now, Rect::none()));
} catch (const Error&) {
    return std::nullopt;
}

CommandSource commands_of(JobRegistry& registry, const JobRecord& record) {
    return commands_in(registry.store().journal_path(record.id), record.progress.journal_bytes);
}

}  // namespace

Picture picture_of(JobRegistry& registry, const JobRecord& record, const Budget& budget) {
    const JobPlan& plan = record.plan;
    const PageSetup setup{plan.page, plan.area, plan.job_options()};
    Picture blank{record.report()};
    RenderTarget target{
        .ink = record.figures.fills != 0 ? InkSupport::of<Preview>() : InkSupport::of<Output>(),
        .course = {{Rect::of(plan.page)}},
        .routing = {plan.pace}};
    if (const auto part = std::ranges::find_if(record.parts, &Part::is_machine);
        part != record.parts.end()) {
        target.needs = plan.needs;
        if (const std::shared_ptr<Machine> machine = registry.devices().find_machine_of(*part)) {
            const AnyDevice device =
                with_job_offset(machine->known_device(Machine::Query::never), setup.options.offset);
            target.course = RenderTarget::of(*device, setup).course;
            target.course.plotter.value().heights.reset();  // they may have been changed since
            blank.bed = scene_of_part(device, plan.page, *part);
        }
    }
    const auto draw = [&](const std::optional<Rendered>& earlier) {
        Picture picture = blank;
        Preview preview(picture, true);
        Rendering rendering(setup, budget, {pictured(target, preview)});
        rendering.reuse(earlier);
        try {
            rendering.render(commands_of(registry, record));
        } catch (const Preview::Enough&) {
            // The rest of the drawing would not be shown.
        }
        picture.pen_times = pen_times_of(rendering);
        return picture;
    };
    if (const std::uint64_t bytes = record.progress.toolpath_bytes;
        bytes != 0 && !record.is_over()) {
        try {
            const std::filesystem::path path = registry.store().toolpath_path(record.id);
            return draw(Rendered{record.figures, {}, [&](StrokeSink& sink) {
                                     ToolpathReader(path, plan.identity).replay(bytes, sink);
                                 }});
        } catch (const Error&) {
            // The job has just ended, and its toolpath has gone.
        }
    }
    return draw(std::nullopt);
}

std::string svg_of(JobRegistry& registry, const JobRecord& record, const Budget& budget) {
    const JobPlan& plan = record.plan;
    const ScratchFolder folder;
    const std::filesystem::path file = folder.path() / "job.svg";
    const auto recorder = make_device({"svg", folder.path()}).as_file();
    const JobContext context{plan.name, plan.page,
                             [&](auto&&...) { return Descriptor::open(file, O_WRONLY | O_CREAT); }};
    Rendering({plan.page, plan.area, plan.job_options()}, budget,
              {{.ink = recorder->ink_support(plan.page),
                .course = {{Rect::of(plan.page)}},
                .routing = {plan.pace},
                .open_output = [&] { return recorder->open(context); }}})
        .render(commands_of(registry, record));
    if (file_size(file) > max_download_bytes) {
        throw HttpError(
            413, fmt::format("the SVG passes the download limit of {} bytes; use plotctl export",
                             max_download_bytes));
    }
    return Descriptor::open(file, O_RDONLY).read_all(max_download_bytes);
}

Rehearsal rehearse(JobRegistry& registry, WholeDrawing drawing, const Budget& budget) {
    drawing.request.options["dry-run"] = "on";
    PlannedJob job = plan_job(registry, drawing.request);
    job.devices_kept.unlock();
    const AnyDevice& device = job.devices.front();
    const JobPlan& plan = job.record.plan;
    // A preview tells of ink off the page on any device, though only a machine stops for it.
    const PageSetup setup{plan.page, plan.area, job.options, true};

    Picture picture{.bed = scene_of(device, plan.page)};
    Preview preview(picture, false);
    Rendering rendering(setup, budget.for_job(job.options.work, job.options.work_balance),
                        {pictured(RenderTarget::of(*device, setup), preview)});
    const std::optional<ToolpathRecipe> recipe = ToolpathRecipe::of(job.record, *device);
    std::optional<ToolpathKeeper> keeper;
    if (drawing.toolpath && drawing.toolpath->recipe == recipe) {
        rendering.reuse(drawing.toolpath->rendered);
    } else if (recipe) {
        rendering.branch(0).copy_toolpath_to(keeper.emplace(picture));
    }
    rendering.render(drawing.commands);
    rendering.check_ended();
    if (keeper && !picture.is_complete) {
        drawing.toolpath = {
            *recipe, {rendering.figures(), rendering.branch(0).stroke_remarks(), keeper->replay()}};
    }

    JobRecord& record = job.record;
    note_figures(record, rendering, job.devices);
    record.progress.input = record.parts.front().state = JobState::done;
    record.progress.remarks = std::move(drawing.remarks);
    picture.job = record.report();
    picture.pen_times = pen_times_of(rendering);
    return {record, std::move(picture), drawing.toolpath};
}

}  // namespace plotd::web
