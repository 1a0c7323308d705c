#include "plotd/daemon/jobs/whole_drawing.hpp"

namespace plotd {

std::optional<ToolpathRecipe> ToolpathRecipe::of(const JobRecord& record,
                                                 const Device& first_device) {
    const JobPlan& plan = record.plan;
    const std::optional<PlotterTraits> plotter = first_device.plotter(plan.page);
    if (!plotter || record.parts.size() != 1) {
        return std::nullopt;
    }
    ToolpathRecipe recipe{plan.options, std::nullopt,    StrokeNeeds{}.with(*plotter),
                          plan.pace,    plan.has_cutter, plan.pen_widths};
    if (JobOptions::parse_stored(plan.options).measures()) {
        recipe.room = plan.area;
    }
    for (const char* key : {"offset", "name", "copies", "dry-run", "journal", "hold", "overflow",
                            "ask-paper", "ask-pen"}) {
        recipe.options.erase(key);
    }
    return recipe;
}

}  // namespace plotd
