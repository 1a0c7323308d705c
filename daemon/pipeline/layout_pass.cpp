#include "plotd/daemon/pipeline/layout_pass.hpp"

#include <fmt/format.h>

#include "plotd/daemon/pipeline/command_size.hpp"
#include "plotd/daemon/pipeline/pen_merging.hpp"
#include "plotd/drivers/kit/page/paths.hpp"
#include "plotd/protocol/binary/reader.hpp"
#include "plotd/protocol/binary/writer.hpp"

namespace plotd {
namespace {

// The most that a command takes for each of its vertices, in the encoding.
constexpr std::size_t bytes_a_vertex = 40;

}  // namespace

class LayoutPass::Bounds final : public PictureSink {
public:
    explicit Bounds(bool weighs_pens) : weighs_pens_(weighs_pens) {}

    void select_pen(const Pen& pen) override {
        const auto [place, is_new] = places_.try_emplace(pen.number, pens_.size());
        if (is_new) {
            pens_.push_back({pen});
        }
        place_ = place->second;
    }

    void draw(const Strokes& strokes) override {
        for (std::size_t i = 1; weighs_pens_ && i < strokes.size(); ++i) {
            const bool is_drawn = strokes.actions[i] == Action::draw;
            pens_[place_].ink += is_drawn ? distance(strokes.points[i - 1], strokes.points[i]) : 0;
        }
        bounds_ = bounds_.united(bounds_of(strokes.points));
    }

    void fill(const Fill& fill) override {
        if (fill.paint.only_hides) {
            return;
        }
        const Rect whole = bounds_of(fill.polygon.rings.points());
        bounds_ = bounds_.united(fill.clip ? whole.intersection(fill.clip->bounds()) : whole);
        if (weighs_pens_ && !pens_.empty()) {
            pens_[place_].ink += length_of(fill.polygon.rings.points());
        }
    }

    // These add no ink of their own.
    void seed(const Seed& /*seed*/) override {}
    void occlude(std::span<const Facet> /*facets*/, const Clip& /*clip*/) override {}
    void frame(const Frame& /*frame*/) override {}

    // The bounds of what has come since the last call.
    Rect take() { return std::exchange(bounds_, Rect::none()); }

    const std::vector<PenUse>& pens() const { return pens_; }

private:
    bool weighs_pens_;
    std::vector<PenUse> pens_;
    std::map<std::uint32_t, std::size_t> places_;  // of each pen's number among those
    std::size_t place_ = 0;
    Rect bounds_ = Rect::none();
};

struct LayoutPass::Replay {
    explicit Replay(std::string_view commands) : input(source_of(commands)) {}

    bool run_next(LayoutPass& pass) {
        const std::optional<Command> command = reader.next();
        if (command) {
            pass.feed(std::get<DrawingCommand>(*command));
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
    if (options.measures() && !setup.area.has_area()) {
        throw Error("none of the page lies within the machine's reach; check the offset");
    }
    if (options.measures() && !target_.has_area()) {
        throw OptionError("margin", "leaves no room on the page");
    }
    if (options.looks_first()) {
        bounds_ = std::make_unique<Bounds>(options.max_pens.has_value());
    }
    start_pass(1, options.measures() ? unplaced() : fixed_layout(), bounds_ ? *bounds_ : sink);
}

LayoutPass::~LayoutPass() = default;

void LayoutPass::feed(const DrawingCommand& command) {
    pipeline_->run(command);
    if (off_page_) {
        off_page_->run(command);
    }
}

void LayoutPass::run(const DrawingCommand& command) {
    budget_.earn(size_of(command));
    feed(command);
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
        if (const std::optional<std::uint32_t> most = setup_.options.max_pens) {
            stand_ins_ = merge_pens(bounds_->pens(), *most, budget_);
        }
        setup_.options.measures() ? fit() : start_pass(1, fixed_layout(), sink_);
        replay_ = std::make_unique<Replay>(gathered_);
    }
    return replay_->run_next(*this);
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
        for (Replay replay(gathered_); replay.run_next(*this);) {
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
        Layout{placement * unplaced().matrix, setup_.options.fit ? target_ : Rect::of(setup_.page)},
        sink_);
}

Layout LayoutPass::unplaced() const {
    const double scale = setup_.options.scale;
    const Matrix turned =
        Matrix::rotation(setup_.options.rotation) * Matrix::scaling({scale, scale, 1});
    return {setup_.options.mirrors ? Matrix::affine(-1, 0, 0, 1, setup_.page.width, 0) * turned
                                   : turned,
            horizon};
}

// For a job that is neither fitted nor centred.
std::optional<Layout> LayoutPass::fixed_layout() const {
    return setup_.options.lays_out()
               ? std::optional(Layout{unplaced().matrix, Rect::of(setup_.page)})
               : std::nullopt;
}

void LayoutPass::start_pass(double scale, const std::optional<Layout>& layout, PictureSink& sink) {
    JobOptions options = setup_.options;
    options.tolerance /= scale * options.scale;
    // All pens are measured, so that plots of different pens lie on each other.
    const PenPlan pens{&sink == bounds_.get(), stand_ins_};
    pipeline_ = std::make_unique<Pipeline>(setup_.page, options, budget_, sink, layout, pens);
    if (setup_.measures_loss && &sink == &sink_) {
        off_page_ = OffPageMeter::make(setup_.page, options, budget_,
                                       layout ? layout->matrix : Matrix{}, pens);
    }
}

}  // namespace plotd
