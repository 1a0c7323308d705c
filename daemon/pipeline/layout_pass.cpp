#include "plotd/daemon/pipeline/layout_pass.hpp"

#include <fmt/format.h>

#include "plotd/protocol/binary/reader.hpp"
#include "plotd/protocol/binary/writer.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

// The most that a command takes for each of its vertices, in the encoding.
constexpr std::size_t bytes_a_vertex = 40;

// A fill's edge is not drawn where it lies along the cut. So a fitted drawing is cut this far
// outside the area that it fills.
constexpr double beyond_fit_mm = 1e-3;

// About the bytes that a command would take as text. The size is the same in both protocols and in
// the journal, so a replay earns the same work as the first run.
std::size_t input_size(const DrawingCommand& command) {
    constexpr std::size_t a_number = 4;
    constexpr std::size_t a_word = 8;
    return std::visit(
        Overloaded{[](const Vertices& vertices) { return a_number * vertices.coordinates.size(); },
                   [](const DefineMesh& mesh) {
                       return a_number * (mesh.positions.size() + mesh.indices.size());
                   },
                   [](const DefineTexture& texture) { return texture.rgb.size(); },
                   [](const Text& text) { return a_word + text.text.size(); },
                   [](const auto& /*other*/) { return a_word + 4 * a_number; }},
        command);
}

double scale_to_fill(const Rect& room, const Rect& bounds) {
    const double scale = std::min(room.width() / bounds.width(), room.height() / bounds.height());
    return scale > 0 && scale < 1e9 ? scale : 1;
}

// As a ratio where the drawing is shrunk, and rounded down.
std::string scale_in_words(double scale) {
    return scale >= 1 ? fmt::format("{:g}", std::floor(scale * 100) / 100)
                      : fmt::format("1:{}", std::ceil(100 / scale) / 100);
}

}  // namespace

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
      arrangement_(arrange(setup.options, setup.page)),
      inside_margin_(Rect::of(setup.page).grown(-setup.options.margin)),
      target_(inside_margin_.intersection(setup.area)) {
    const JobOptions& options = setup.options;
    if (options.measures() && !setup.area.has_area()) {
        throw Error("none of the page lies within the machine's reach; check the offset");
    }
    if (options.measures() && !target_.has_area()) {
        throw OptionError("margin", "leaves no room on the page");
    }
    if (options.looks_first()) {
        bounds_ = std::make_unique<InkBounds>(options, budget);
    }
    // A map's curves could not be cut into pieces as finely as for its true size.
    const Rect own = Rect::of(options.own_page.value_or(Size{}));
    const bool is_vast = options.fit && std::max(own.width(), own.height()) > max_page_mm;
    start_pass(is_vast ? scale_to_fill(target_, own) : 1,
               options.measures() ? unplaced() : fixed_layout(), bounds_ ? *bounds_ : sink);
}

LayoutPass::~LayoutPass() = default;

void LayoutPass::feed(const DrawingCommand& command) {
    pipeline_->run(command);
    if (off_page_) {
        off_page_->run(command);
    }
    if (solid_) {
        solid_->run(command);
    }
}

void LayoutPass::run(const DrawingCommand& command) {
    budget_.earn(input_size(command));
    feed(command);
    if (!bounds_) {
        return;
    }
    const std::size_t limit = budget_.limits().gathered_vertices;
    if (vertices() > limit || gathered_.size() > limit * bytes_a_vertex + (1U << 20)) {
        throw Error(fmt::format("the job passes the limit gathered-vertices = {}", limit));
    }
    // Moving a long string cannot be interrupted, so keep enough room that appending never has to.
    constexpr std::size_t long_string = std::size_t{64} << 20;
    if (gathered_.size() > long_string) {
        make_room(gathered_, gathered_.size() / 4, budget_);
    }
    const std::size_t before = gathered_.size();
    binary::append_request(gathered_, command);
    budget_.keep(gathered_.size() - before);
}

bool LayoutPass::release() {
    if (bounds_ && !replay_) {
        const JobOptions& options = setup_.options;
        pipeline_->finish_strokes();
        if (options.max_pens) {
            const bool has_tones = bounds_->has_inked_fill() && options.ink.tones_by_pen &&
                                   !options.ink.welds() && !options.ink.paints;
            stand_ins_ = merge_pens(bounds_->pens(), *options.max_pens,
                                    has_tones ? std::optional(paper()) : std::nullopt, budget_);
        }
        if (options.fit) {
            fit();
        } else if (options.centres) {
            centre();
        } else {
            start_pass(1, fixed_layout(), sink_);
        }
        replay_ = std::make_unique<Replay>(gathered_);
    }
    const bool has_more = replay_ && replay_->run_next(*this);
    if (!has_more) {
        pipeline_->finish_strokes();
    }
    if (!has_more && off_page_) {
        off_page_->finish();
    }
    return has_more;
}

// Curves must be cut into pieces for their final size, but cutting them finer shifts their bounds a
// little. So the drawing is measured again at about its final size, and is then drawn with the same
// pieces as were measured.
void LayoutPass::fit() {
    Rect bounds = bounds_->take();
    const double rough_scale = scale_to_fill(target_, bounds);
    if (rough_scale != 1) {
        start_pass(rough_scale, unplaced(), *bounds_);
        for (Replay replay(gathered_); replay.run_next(*this);) {
        }
        pipeline_->finish_strokes();
        bounds = bounds_->take();
    }
    const double scale = scale_to_fill(target_, bounds);
    const PagePoint from = bounds.centre();
    const PagePoint to = target_.centre();
    const Matrix placement =
        Matrix::affine(scale, 0, 0, scale, to.x - scale * from.x, to.y - scale * from.y);
    start_pass(rough_scale,
               Layout{placement * arrangement_.matrix, target_.grown(beyond_fit_mm), target_},
               sink_);
}

// The drawing goes in the middle of what the devices reach. If that would put it over the margin,
// or a file off a page that can hold it, it is pushed back.
void LayoutPass::centre() {
    const JobOptions& options = setup_.options;
    const Rect bounds = bounds_->take();
    const double spare_x = (inside_margin_.width() - bounds.width()) / 2;
    const double spare_y = (inside_margin_.height() - bounds.height()) / 2;
    const bool fits = std::min(spare_x, spare_y) >= -options.tolerance;
    if (options.margin > 0 && !fits) {
        throw DoesNotFit(fmt::format(
            "at this scale the drawing is {:.1f} × {:.1f} mm, and does not fit in the {:.1f} × "
            "{:.1f} mm inside the margin; the largest scale that fits is {}",
            bounds.width(), bounds.height(), inside_margin_.width(), inside_margin_.height(),
            scale_in_words(options.scale * scale_to_fill(inside_margin_, bounds))));
    }
    PagePoint to = target_.centre();
    if (fits && (options.margin > 0 || options.own_edge != OwnEdge::open)) {
        const PagePoint middle = inside_margin_.centre();
        to = {std::min(std::max(to.x, middle.x - spare_x), middle.x + spare_x),
              std::min(std::max(to.y, middle.y - spare_y), middle.y + spare_y)};
    }
    const PagePoint from = bounds.centre();
    const Matrix placement = Matrix::affine(1, 0, 0, 1, to.x - from.x, to.y - from.y);
    start_pass(1, Layout{placement * arrangement_.matrix, Rect::of(setup_.page)}, sink_);
}

Layout LayoutPass::unplaced() const {
    return {arrangement_.matrix, horizon_of(setup_.options)};
}

// For a job that is neither fitted nor centred. A file on another page is cut to that only after
// its fills have been laid out, so that they still hide what lies on the edge.
std::optional<Layout> LayoutPass::fixed_layout() const {
    const JobOptions& options = setup_.options;
    return options.lays_out() ||
                   (options.own_edge != OwnEdge::open && options.own_page != setup_.page)
               ? std::optional(Layout{arrangement_.matrix, Rect::of(setup_.page)})
               : std::nullopt;
}

void LayoutPass::start_pass(double scale, const std::optional<Layout>& layout, PictureSink& sink) {
    JobOptions options = setup_.options;
    options.tolerance /= scale * options.scale;
    options.crop = arrangement_.crop;
    // All pens are measured, so that plots of different pens lie on each other.
    const PenPlan pens{&sink == bounds_.get(), stand_ins_, scale * options.scale};
    pipeline_ = std::make_unique<Pipeline>(setup_.page, options, budget_, sink, layout, pens);
    if ((setup_.measures_loss || options.own_edge != OwnEdge::open) && &sink == &sink_) {
        off_page_ = OffPageMeter::make(setup_.page, options, budget_,
                                       layout ? layout->matrix : Matrix{}, pens);
    }
    const bool is_file = options.work_balance && options.whole;
    if (is_file && !options.ink.fill && !options.ink.shows_appearance() && &sink == &sink_) {
        solid_ =
            std::make_unique<SolidMeter>(setup_.page, options, budget_, layout, pens.magnification);
    }
}

}  // namespace plotd
