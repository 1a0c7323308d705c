#include "plotd/daemon/render/rendering.hpp"

#include <algorithm>

namespace plotd {

Rendering::Rendering(const PageSetup& setup, const Budget& budget,
                     std::vector<RenderTarget> targets)
    : budget_(budget), layout_pass_(setup, budget, *this) {
    for (RenderTarget& target : targets) {
        const Device* const device = target.device;
        in_turn_.emplace(device, &branches_.emplace_back(setup, budget, std::move(target)));
    }
}

void Rendering::render(const CommandSource& commands) {
    if (!earlier_) {
        commands([this](const DrawingCommand& command) {
            budget_.check();
            run(command);
        });
    }
    release();
    finish();
}

void Rendering::open() {
    std::ranges::for_each(branches_, &Branch::open);
}

void Rendering::run(const DrawingCommand& command) {
    if (!earlier_) {
        layout_pass_.run(command);
    }
}

void Rendering::flush() {
    for (const auto& [device, branch] : in_turn_) {
        branch->flush();
    }
}

void Rendering::release() {
    open();
    if (earlier_) {
        branches_.front().spare(earlier_->figures.all_bounds);
        return earlier_->replay(branches_.front());
    }
    while (layout_pass_.release()) {
        budget_.check();
    }
    for (Branch& branch : branches_) {
        branch.spare(layout_pass_.left_out());
        branch.release();
    }
}

void Rendering::finish() {
    std::optional<std::string> fault;
    bool is_interrupted = false;
    for (const auto& [device, branch] : in_turn_) {
        try {
            branch->finish();
        } catch (const Interrupted&) {
            is_interrupted = true;
        } catch (const std::exception& error) {
            fault = fault.value_or(error.what());
        }
    }
    if (is_interrupted) {
        throw Interrupted();
    }
    if (fault) {
        throw Error(*fault);
    }
}

Figures Rendering::figures() const {
    if (earlier_) {
        return earlier_->figures;
    }
    const Branch& most = *std::ranges::max_element(
        branches_, {}, [](const Branch& branch) { return branch.meter().totals().drawn_mm; });
    const auto plotter = std::ranges::find_if(branches_, &Branch::is_plotter);
    const StrokeMeter& pens = (plotter != branches_.end() ? *plotter : most).meter();
    const StrokeTotals& totals = most.meter().totals();
    Figures figures{.vertices = layout_pass_.vertices(),
                    .clipped = layout_pass_.clipped_segments(),
                    .strokes = totals.strokes,
                    .fills = most.fills(),
                    .drawn_mm = totals.drawn_mm,
                    .travel_mm = totals.travel_mm,
                    .off_page_mm = layout_pass_.off_page().mm,
                    .off_page_dots = layout_pass_.off_page().dots,
                    .bounds = totals.bounds,
                    .all_bounds = totals.bounds.united(layout_pass_.left_out()),
                    .leaves_pens_out = !layout_pass_.left_out().is_empty(),
                    .pens = pens.pens(),
                    .pen_changes = pens.pen_changes(),
                    .shows_appearance = shows_appearance()};
    add_remarks(figures.remarks, layout_pass_.warnings(), true);  // letters that the font lacks
    for (const Branch& branch : branches_) {
        const std::optional<SavingsMeter>& savings = branch.savings();
        if (savings && savings->unoptimised().estimate_s >= figures.unoptimised.estimate_s) {
            figures.unoptimised = savings->unoptimised();
            figures.shortcuts = savings->of_shortcuts();
        }
    }
    return figures;
}

DeviceFigures Rendering::figures_of(std::size_t target) const {
    const Branch& branch = branches_.at(target);
    DeviceFigures figures = branch.figures();
    const Remarks of_strokes = earlier_ ? earlier_->remarks : branch.stroke_remarks();
    figures.remarks.insert(figures.remarks.begin(), of_strokes.begin(), of_strokes.end());
    return figures;
}

void Rendering::select_pen(const Pen& pen) {
    std::ranges::for_each(branches_, [&](Branch& branch) { branch.input().select_pen(pen); });
}

void Rendering::draw(const Strokes& strokes) {
    std::ranges::for_each(branches_, [&](Branch& branch) { branch.input().draw(strokes); });
}

void Rendering::fill(const Fill& fill) {
    std::ranges::for_each(branches_, [&](Branch& branch) { branch.input().fill(fill); });
}

void Rendering::seed(const Seed& seed) {
    std::ranges::for_each(branches_, [&](Branch& branch) { branch.input().seed(seed); });
}

void Rendering::occlude(std::span<const Facet> facets, const Clip& clip) {
    std::ranges::for_each(branches_, [&](Branch& branch) { branch.input().occlude(facets, clip); });
}

void Rendering::frame(const Frame& frame) {
    for (const auto& [device, branch] : in_turn_) {
        branch->input().frame(frame);
    }
}

bool Rendering::shows_appearance() const {
    return std::ranges::all_of(branches_, &Branch::shows_appearance);
}

bool would_recur(const std::exception& fault) {
    return dynamic_cast<const BadPenHeight*>(&fault) != nullptr ||
           dynamic_cast<const DoesNotFit*>(&fault) != nullptr;
}

}  // namespace plotd
