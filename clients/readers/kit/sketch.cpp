#include "plotd/clients/readers/kit/sketch.hpp"

#include <fmt/format.h>

#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

constexpr double least_side = 1;

class SketchDrawing final : public Drawing {
public:
    SketchDrawing(KeptCommands commands, Size page, PagePoint shift, WarningList warnings,
                  SketchFacts facts)
        : commands_(std::move(commands)),
          page_(page),
          shift_(shift),
          warnings_(std::move(warnings)),
          facts_(std::move(facts)) {}

    Open job() const override { return {.options = {{"page", to_string(page_)}}}; }
    std::vector<std::string> warnings() const override { return warnings_.all; }
    std::vector<std::string> losses() const override { return warnings_.losses; }
    std::vector<std::string> notes() const override { return facts_.notes; }
    std::vector<std::string> layers() const override { return facts_.layers; }

    void draw(Canvas& canvas) override {
        canvas.translate(shift_.x, shift_.y);
        commands_.replay([&](const DrawingCommand& command) { canvas.command(command); });
    }

private:
    KeptCommands commands_;
    Size page_;
    PagePoint shift_;
    WarningList warnings_;
    SketchFacts facts_;
};

// The least change of `shift` that brings low…high within 0…side, if any does.
double shifted_within(double shift, double low, double high, double side) {
    return high - low <= side ? std::min(std::max(shift, -low), side - high) : shift;
}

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
    const auto* const vertices = std::get_if<Vertices>(&command);
    if (vertices == nullptr) {
        return;
    }
    auto move = vertices->moves.begin();
    for (std::size_t i = 0; i < vertices->size(); ++i) {
        Rect box{at_.x, at_.y, at_.x, at_.y};
        at_ = {(*vertices)[i].x, (*vertices)[i].y};
        box.include(at_);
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

std::unique_ptr<Drawing> Sketch::take(const std::optional<Size>& page, WarningList warnings,
                                      SketchFacts facts) {
    const Rect bounds = is_empty() ? Rect{} : std::exchange(bounds_, Rect::none());
    KeptCommands commands = std::exchange(commands_, {});
    if (page) {
        const PagePoint shift{
            shifted_within(0, bounds.left, bounds.right, page->width),
            shifted_within(page->height, bounds.top, bounds.bottom, page->height)};
        return std::make_unique<SketchDrawing>(std::move(commands), *page, shift,
                                               std::move(warnings), std::move(facts));
    }
    // A little over, so that rounding cannot put the outermost lines off the page.
    const Size fitted{std::max(bounds.width(), least_side) + 2e-6,
                      std::max(bounds.height(), least_side) + 2e-6};
    if (std::max(fitted.width, fitted.height) > max_page_mm) {
        throw Error(
            fmt::format("the drawing is {:g} × {:g} mm, which passes the page limit of {} mm; give "
                        "--page and --fit",
                        fitted.width, fitted.height, max_page_mm));
    }
    const PagePoint shift{fitted.width / 2 - bounds.centre().x,
                          fitted.height / 2 - bounds.centre().y};
    return std::make_unique<SketchDrawing>(std::move(commands), fitted, shift, std::move(warnings),
                                           std::move(facts));
}

}  // namespace plotd
