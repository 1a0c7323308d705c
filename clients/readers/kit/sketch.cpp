#include "plotd/clients/readers/kit/sketch.hpp"

#include <fmt/format.h>

#include <numbers>

#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/limits.hpp"
#include "plotd/protocol/own_page.hpp"

namespace plotd {
namespace {

// In mm. A wider stroke may be drawn at its width, so the page must have room for that.
constexpr double widest_line = 0.5;

class SketchDrawing final : public Drawing {
public:
    SketchDrawing(KeptCommands commands, PagePoint shift)
        : commands_(std::move(commands)), shift_(shift) {}

    void draw(Canvas& canvas) override {
        canvas.translate(shift_.x, shift_.y);
        commands_.replay([&](const DrawingCommand& command) { canvas.command(command); });
    }

private:
    KeptCommands commands_;
    PagePoint shift_;
};

}  // namespace

void Sketch::send(const DrawingCommand& command, std::uint64_t /*line*/) {
    if (commands_.size_in_bytes() > max_input_bytes) {
        throw Error(fmt::format(
            "with its curves, labels and dashes written out, it passes the input limit of {} bytes",
            max_input_bytes));
    }
    const std::size_t before = commands_.size_in_bytes();
    commands_.add(command);
    budget_.keep(commands_.size_in_bytes() - before);
    if (const auto* const appearance = std::get_if<Appearance>(&command)) {
        const double width = appearance->width.value_or(0);
        const bool has_mitres = appearance->shape.join == StrokeShape::Join::mitre;
        const double widest =
            std::max(has_mitres ? appearance->shape.mitre_limit : 1, std::numbers::sqrt2);
        stroke_reach_ = width > widest_line ? widest * width / 2 : 0;
    }
    const auto* const vertices = std::get_if<Vertices>(&command);
    if (vertices == nullptr) {
        return;
    }
    auto move = vertices->moves.begin();
    for (std::size_t i = 0; i < vertices->size(); ++i) {
        Rect box{at_.x, at_.y, at_.x, at_.y};
        at_ = {(*vertices)[i].x, (*vertices)[i].y};
        box.include(at_);
        box = box.grown(stroke_reach_);
        box = box.intersection(window_.value_or(box));
        if (move != vertices->moves.end() && *move == i) {
            ++move;
        } else if (!box.is_empty()) {
            include(box);
        }
    }
}

void Sketch::set_window(const std::optional<Rect>& window) {
    flush();
    window_ = window;
}

bool Sketch::is_empty() {
    flush();
    return bounds_.is_empty();
}

std::unique_ptr<Drawing> Sketch::take(DrawingFacts facts, const std::optional<Rect>& paper) {
    const Rect bounds = is_empty() ? Rect{} : std::exchange(bounds_, Rect::none());
    KeptCommands commands = std::exchange(commands_, {});
    const Rect page = paper.value_or(bounds.grown(spare_round_ink));
    if (!(page.width() <= max_own_page_mm && page.height() <= max_own_page_mm)) {
        throw Error(fmt::format("the drawing is {:g} × {:g} mm, which passes the limit of {:g} mm",
                                page.width(), page.height(), max_own_page_mm));
    }
    const PagePoint origin{-page.left, -page.top};
    facts.job.options["own-page"] = to_string(Size{page.width(), page.height()});
    facts.ends_at_page = paper.has_value();
    if (!paper) {
        facts.job.options["own-edge"] = "ink";
        facts.job.options["own-origin"] = fmt::format("{},{}", origin.x, origin.y);
    }
    auto drawing = std::make_unique<SketchDrawing>(std::move(commands), origin);
    drawing->facts = std::move(facts);
    return drawing;
}

}  // namespace plotd
