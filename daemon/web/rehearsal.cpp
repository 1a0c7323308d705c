#include "plotd/daemon/web/rehearsal.hpp"

#include "plotd/daemon/jobs/job_plan.hpp"
#include "plotd/daemon/jobs/rendering.hpp"
#include "plotd/daemon/render/dry_output.hpp"
#include "plotd/daemon/web/preview.hpp"

namespace plotd::web {

// A plotter's preview is taken before the cut to its reach, so that it shows what would be lost.
Rehearsal rehearse(JobRegistry& registry, WholeDrawing drawing) {
    drawing.request.options["dry-run"] = "on";
    ask_machines(registry.devices(), drawing.request);
    std::shared_lock settled = registry.devices().keep_devices();
    JobPlan plan = plan_job(registry, drawing.request);
    settled.unlock();
    const AnyDevice& device = plan.devices.front();
    // A preview tells of ink off the page on any device, though only a machine stops for it.
    const PageSetup setup{plan.record.page, plan.record.area, plan.options, true};

    auto owned = std::make_unique<Preview>();
    Preview& preview = *owned;
    std::optional<PenTimer> timer;
    const Budget budget = registry.budget().for_job(plan.options.work, plan.options.work_balance);
    FanOut outputs(setup.page, setup.options, budget);
    if (const std::optional<PlotterTraits> plotter = device->plotter(setup.page)) {
        const MachineFeed feed{StrokeNeeds{}.with(*plotter), plan.record.pace,
                               &timer.emplace(*device, setup.page, preview)};
        const auto open = [&] {
            return std::make_unique<DryOutput>(device->motion(setup.page), setup.options.dip);
        };
        outputs.add(*device, open, &feed);
    } else {
        outputs.add(
            *device, [&] { return std::move(owned); }, nullptr);
    }
    outputs.open();

    LayoutPass layout_pass(setup, budget, outputs);
    drawing.commands([&](const DrawingCommand& command) { layout_pass.run(command); });
    while (layout_pass.release()) {
    }
    outputs.release(layout_pass.left_out());
    layout_pass.check_ended();
    outputs.finish();

    JobRecord& record = plan.record;
    describe_drawing(record, layout_pass, outputs, plan.devices);
    record.input = record.parts.front().state = JobState::done;
    record.input_warnings = std::move(drawing.warnings);
    for (const std::string& loss : drawing.losses) {
        add_once(record.input_warnings, loss);
    }
    return {record,
            plan.options,
            {.job = record.report(),
             .bed = scene_of(device, setup.page),
             .pen_times = timer ? timer->finish() : std::vector<PenTime>(),
             .pen_numbers = std::move(preview.pens),
             .records = std::move(preview.numbers)}};
}

}  // namespace plotd::web
