#include "plotd/daemon/pipeline/composer.hpp"

#include <fmt/core.h>

#include "plotd/protocol/binary/reader.hpp"
#include "plotd/protocol/binary/writer.hpp"

namespace plotd {
namespace {

// How far from the page a drawing is looked for, in millimetres.
constexpr double horizon = 1e7;

// The most that a command takes for each of its vertices, in the encoding.
constexpr std::size_t bytes_a_vertex = 40;

}  // namespace

// Measures the strokes, or, once it has been told where they go, passes them on.
class Composer::Layout final : public PageSink {
public:
    Layout(PageSink& sink, const Rect& target) : sink_(sink), target_(target) {
        if (!target.has_area()) {
            throw OptionError("margin", "leaves no room on the page");
        }
    }

    // What fits the strokes since the last call into the target.
    double take_scale() {
        measured_ = std::exchange(bounds_, Rect::none());
        const double scale =
            std::min(target_.width() / measured_.width(), target_.height() / measured_.height());
        return scale > 0 && scale < 1e9 ? scale : 1;
    }

    void place(double scale) { scale_ = scale; }

    void select_pen(const Pen& pen) override {
        if (scale_) {
            sink_.select_pen(pen);
        }
    }

    void frame(const Frame& frame) override {
        if (scale_) {
            sink_.frame(frame);
        }
    }

    void draw(const Strokes& strokes) override {
        if (!scale_) {
            std::ranges::for_each(strokes.points, [&](PagePoint p) { bounds_.include(p); });
            return;
        }
        const PagePoint from = measured_.centre();
        const PagePoint to = target_.centre();
        placed_.clear();
        for (const PagePoint p : strokes.points) {
            placed_.push_back(
                {std::clamp(to.x + (p.x - from.x) * *scale_, target_.left, target_.right),
                 std::clamp(to.y + (p.y - from.y) * *scale_, target_.top, target_.bottom)});
        }
        sink_.draw({placed_, strokes.actions});
    }

private:
    PageSink& sink_;
    Rect target_;
    Rect bounds_ = Rect::none();
    Rect measured_;
    std::optional<double> scale_;
    std::vector<PagePoint> placed_;
};

struct Composer::Replay {
    explicit Replay(std::string_view commands) : input(source_of(commands)) {}

    bool run_next(Pipeline& pipeline) {
        const std::optional<Command> command = reader.next();
        if (command) {
            pipeline.run(std::get<DrawingCommand>(*command));
        }
        return command.has_value();
    }

    ReadBuffer input;
    binary::Reader reader{input, SIZE_MAX};
};

Composer::Composer(const Setting& setting, const Limits& limits, PageSink& sink)
    : setting_(setting), limits_(limits) {
    if (!setting.options.gathers()) {
        pipeline_ = std::make_unique<Pipeline>(setting.page, setting.options, limits, sink);
        return;
    }
    const Rect inside_margins = Rect::of(setting.page).grown(-setting.options.margin);
    layout_ = std::make_unique<Layout>(sink, inside_margins.intersection(setting.area));
    start_pass(1);
}

Composer::~Composer() = default;

void Composer::run(const DrawingCommand& command) {
    pipeline_->run(command);
    if (!layout_) {
        return;
    }
    const std::size_t limit = limits_.gathered_vertices;
    if (vertices() > limit || gathered_.size() > limit * bytes_a_vertex + (1U << 20)) {
        throw Error(fmt::format("the job passes the limit gathered-vertices = {}", limit));
    }
    binary::append_request(gathered_, command);
}

bool Composer::release() {
    if (!layout_) {
        return false;
    }
    if (!replay_) {
        fit();
    }
    return replay_->run_next(*pipeline_);
}

// Curves must be cut for the size at which they end up, and cutting them finer shifts their bounds
// a little. So the drawing is measured again at about that size, and then drawn with the same
// pieces.
void Composer::fit() {
    const double rough_scale = layout_->take_scale();
    start_pass(rough_scale);
    for (Replay replay(gathered_); replay.run_next(*pipeline_);) {
    }
    layout_->place(layout_->take_scale());
    start_pass(rough_scale);
    replay_ = std::make_unique<Replay>(gathered_);
}

void Composer::start_pass(double scale) {
    JobOptions options = setting_.options;
    options.tolerance /= scale;
    pipeline_ = std::make_unique<Pipeline>(setting_.page, options, limits_, *layout_,
                                           Rect{-horizon, -horizon, horizon, horizon});
}

}  // namespace plotd
