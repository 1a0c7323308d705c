#include "plotd/daemon/pipeline/layout_pass.hpp"

#include <fmt/core.h>

#include "plotd/protocol/binary/reader.hpp"
#include "plotd/protocol/binary/writer.hpp"

namespace plotd {
namespace {

// The most that a command takes for each of its vertices, in the encoding.
constexpr std::size_t bytes_a_vertex = 40;

}  // namespace

class LayoutPass::Bounds final : public PictureSink {
public:
    void select_pen(const Pen& /*pen*/) override {}
    void draw(const Strokes& strokes) override {
        bounds_ = bounds_.united(bounds_of(strokes.points));
    }

    void fill(const Fill& fill) override {
        const Rect whole = bounds_of(fill.polygon.rings.points());
        bounds_ = bounds_.united(fill.clip ? whole.intersection(fill.clip->bounds()) : whole);
    }

    // These add no ink of their own.
    void seed(const Seed& /*seed*/) override {}
    void occlude(std::span<const Facet> /*facets*/, const Clip& /*clip*/) override {}
    void frame(const Frame& /*frame*/) override {}

    // The bounds of what has come since the last call.
    Rect take() { return std::exchange(bounds_, Rect::none()); }

private:
    Rect bounds_ = Rect::none();
};

struct LayoutPass::Replay {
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

LayoutPass::LayoutPass(const PageSetup& setup, const Budget& budget, PictureSink& sink)
    : setup_(setup),
      budget_(budget),
      sink_(sink),
      target_(Rect::of(setup.page).grown(-setup.options.margin).intersection(setup.area)) {
    const JobOptions& options = setup.options;
    if (options.measures() && !target_.has_area()) {
        throw OptionError("margin", "leaves no room on the page");
    }
    if (options.measures()) {
        bounds_ = std::make_unique<Bounds>();
        start_pass(1, unplaced(), *bounds_);
    } else if (options.lays_out()) {
        start_pass(1, {unplaced().matrix, Rect::of(setup.page)}, sink);
    } else {
        pipeline_ = std::make_unique<Pipeline>(setup.page, options, budget, sink);
    }
}

LayoutPass::~LayoutPass() = default;

void LayoutPass::run(const DrawingCommand& command) {
    pipeline_->run(command);
    if (!bounds_) {
        return;
    }
    const std::size_t limit = budget_.limits().gathered_vertices;
    if (vertices() > limit || gathered_.size() > limit * bytes_a_vertex + (1U << 20)) {
        throw Error(fmt::format("the job passes the limit gathered-vertices = {}", limit));
    }
    // Moving a long string cannot be called off, so keep enough room that appending never has to.
    constexpr std::size_t long_string = std::size_t{64} << 20;
    if (gathered_.size() > long_string) {
        make_room(gathered_, gathered_.size() / 4, budget_);
    }
    binary::append_request(gathered_, command);
}

bool LayoutPass::release() {
    if (!bounds_) {
        return false;
    }
    if (!replay_) {
        fit();
    }
    return replay_->run_next(*pipeline_);
}

// Curves must be cut into pieces for their final size, but cutting them finer shifts their bounds a
// little. So the drawing is measured again at about its final size, and is then drawn with the same
// pieces as were measured.
void LayoutPass::fit() {
    Rect bounds = bounds_->take();
    const auto fitting_scale = [&] {
        const double scale =
            std::min(target_.width() / bounds.width(), target_.height() / bounds.height());
        return setup_.options.fit && scale > 0 && scale < 1e9 ? scale : 1;
    };
    const double rough_scale = fitting_scale();
    if (rough_scale != 1) {
        start_pass(rough_scale, unplaced(), *bounds_);
        for (Replay replay(gathered_); replay.run_next(*pipeline_);) {
        }
        bounds = bounds_->take();
    }
    const double scale = fitting_scale();
    const PagePoint from = bounds.centre();
    const PagePoint to = target_.centre();
    const Matrix placement =
        Matrix::affine(scale, 0, 0, scale, to.x - scale * from.x, to.y - scale * from.y);
    start_pass(
        rough_scale,
        {placement * unplaced().matrix, setup_.options.fit ? target_ : Rect::of(setup_.page)},
        sink_);
    replay_ = std::make_unique<Replay>(gathered_);
}

Layout LayoutPass::unplaced() const {
    const double scale = setup_.options.scale;
    return {Matrix::rotation(setup_.options.rotation) * Matrix::scaling({scale, scale, 1}),
            horizon};
}

void LayoutPass::start_pass(double scale, const Layout& layout, PictureSink& sink) {
    JobOptions options = setup_.options;
    options.tolerance /= scale * options.scale;
    // All pens are measured, so that plots of different pens lie on each other.
    const PenPlan pens{.shows_all = &sink == bounds_.get()};
    pipeline_ = std::make_unique<Pipeline>(setup_.page, options, budget_, sink, layout, pens);
}

}  // namespace plotd
