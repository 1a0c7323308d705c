#include "plotd/daemon/render/rendering.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

// The pipeline is shared, so it paints only if every target does.
PageSetup setup_for(const std::vector<RenderTarget>& targets, PageSetup setup) {
    InkOptions& ink = setup.options.ink;
    ink.paints = std::ranges::all_of(targets, [&](const RenderTarget& target) {
        return target.ink.takes_seeds ? ink.lets_rasters_paint()
                                      : target.ink.takes_fills && ink.asks_to_paint();
    });
    return setup;
}

// The time is left out for a device that is no plotter.
std::string sentence_on(const SolidInk& ink, const PaceSummary& pace) {
    std::string sentence =
        fmt::format("--fill solid would draw it as it looks, with about {:.{}f} m of ink",
                    ink.mm / 1000, ink.mm < 9500 ? 1 : 0);
    if (!pace.is_known()) {
        return sentence;
    }
    const double halt_s = 0.7 * pace.drawing_speed / pace.drawing_acceleration;
    const double seconds =
        ink.mm / pace.drawing_speed + ink.halts * halt_s + ink.lifts * (pace.lift_s + 2 * halt_s);
    const double minutes = std::ceil(seconds / 60);
    return minutes < 100 ? fmt::format("{}, in {:.0f} min", sentence, minutes)
                         : fmt::format("{}, in {:.1f} h", sentence, minutes / 60);
}

}  // namespace

Rendering::Rendering(const PageSetup& setup, const Budget& budget,
                     std::vector<RenderTarget> targets)
    : budget_(budget), setup_(setup_for(targets, setup)), layout_pass_(setup_, budget, *this) {
    for (RenderTarget& target : targets) {
        const Device* const device = target.device;
        in_turn_.emplace(device, &branches_.emplace_back(setup_, budget, std::move(target)));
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
                    .shows_appearance = setup_.options.ink.shows_appearance(),
                    .paper = layout_pass_.paper() == white ? "" : to_string(layout_pass_.paper())};
    const Branch& judged = plotter != branches_.end() ? *plotter : most;
    if (const std::optional<SolidInk> solid = layout_pass_.solid_ink();
        solid && !judged.is_beam()) {
        figures.solid = sentence_on(*solid, judged.pace());
    }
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

bool would_recur(const std::exception& fault) {
    return dynamic_cast<const BadPenHeight*>(&fault) != nullptr ||
           dynamic_cast<const DoesNotFit*>(&fault) != nullptr;
}

}  // namespace plotd
