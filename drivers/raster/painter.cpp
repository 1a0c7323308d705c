#include "plotd/drivers/raster/painter.hpp"

#include <bit>

namespace plotd::raster {

Painter::Painter(int width, int height, const Sampling& sampling, Pixel background,
                 const Budget& budget)
    : budget_(budget),
      sampling_(sampling),
      background_(background),
      image_({{0, width}, {0, height}}, background, budget),
      fill_stencil_{nullptr, {image_.box()}},
      stroke_stencil_(fill_stencil_),
      scan_(budget),
      rows_(width, budget,
            [this](int y, int first, std::span<const Coverage> row) { paint_row(y, first, row); }),
      nib_(1, budget) {}

void Painter::select_pen(const Pen& pen) {
    pen_ = pen;
    nib_ = HardNib(pen.width * sampling_.pixels_a_mm, budget_);
}

void Painter::draw(const Strokes& strokes) {
    set_paint(pen_.colour, solid_pattern, stencil_for(strokes.mask, stroke_stencil_));
    const HardNib::Paint paint = [this](int y, int first, int end) { paint_span(y, first, end); };
    const double scale = sampling_.pixels_a_mm;
    for (std::size_t i = 0; i < strokes.size(); ++i) {
        PagePoint to{strokes.points[i].x * scale, strokes.points[i].y * scale};
        // A line on the page's far edges belongs to the last pixels.
        if (!sampling_.is_antialiased) {
            to = {std::min(to.x, image_.box().columns.end - 1e-6),
                  std::min(to.y, image_.box().rows.end - 1e-6)};
        }
        const PagePoint from = std::exchange(at_, to);
        if (strokes.actions[i] == Action::move) {
            continue;
        }
        budget_.check();
        if (sampling_.is_antialiased) {
            cover_segment(from, to, pen_.width * scale, stencil_->box, rows_);
        } else {
            nib_.draw(from, to, stencil_->box, paint);
        }
    }
}

void Painter::fill(const Fill& fill) {
    const Stencil& stencil = stencil_for(fill.clip, fill_stencil_);
    if (fill.paint.tests_depth || !fill.paint.is_one_colour()) {
        if (!scene_) {
            scene_.emplace(image_.box(), sampling_, budget_);
        }
        scene_->paint(fill, stencil);
        is_scene_unresolved_ = true;
        return;
    }
    set_paint(fill.paint.colour, fill.paint.pattern, stencil);
    if (sampling_.is_antialiased) {
        return rows_.add(fill.polygon, sampling_.pixels_a_mm, stencil.box);
    }
    scan_.load(fill.polygon, stencil.box.rows, ToSamples{sampling_.pixels_a_mm});
    scan_.pixels(stencil.box.columns, unshifted,
                 [this](int y, int first, int end) { paint_span(y, first, end); });
}

void Painter::seed(const Seed& seed) {
    image();
    reset_coverage();
    fill_from_seed(image_, seed, sampling_, stencil_for(seed.clip, fill_stencil_), budget_);
}

const Image& Painter::image() {
    if (std::exchange(is_scene_unresolved_, false)) {
        scene_->resolve(image_);
        reset_coverage();
    }
    return image_;
}

void Painter::clear() {
    reset_coverage();
    scene_.reset();
    is_scene_unresolved_ = false;
    image_.fill(background_, budget_);
}

const Stencil& Painter::stencil_for(const Clip& clip, CachedStencil& cached) const {
    if (clip != cached.clip) {
        cached = {clip, clip ? Stencil::of(*clip, sampling_, image_.box(), budget_)
                             : Stencil{image_.box()}};
    }
    return cached.stencil;
}

void Painter::set_paint(Colour colour, Pattern pattern, const Stencil& stencil) {
    image();
    if (std::exchange(colour_, opaque(colour)) != colour_) {
        reset_coverage();
    }
    pattern_ = pattern;
    stencil_ = &stencil;
}

void Painter::reset_coverage() {
    for (const auto& [y, columns] : covered_spans_) {
        check_unless_few_left(image_.box().pixels(), budget_);
        std::fill_n(&covered_.at(columns.first, y), columns.end - columns.first, 0);
    }
    covered_spans_.clear();
}

void Painter::paint_span(int y, int first, int end) {
    tally_.add(4 + static_cast<std::uint64_t>(end - first) / 4);
    if (pattern_ == solid_pattern && stencil_->mask.empty()) {
        std::fill_n(&image_.at(first, y), end - first, Pixel{colour_});
        return;
    }
    for (int x = first; x < end; ++x) {
        if (is_inked(pattern_, x, y) && stencil_->at(x, y) != 0) {
            image_.at(x, y) = colour_;
        }
    }
}

void Painter::paint_row(int y, int first, std::span<const Coverage> row) {
    budget_.check();
    tally_.add(48 + row.size());
    if (covered_.empty()) {
        covered_ = {image_.box(), 0, budget_};
    }
    const int end = first + static_cast<int>(row.size());
    bool covers_new_pixel = false;
    for (int x = first; x < end; ++x) {
        Coverage& covered = covered_.at(x, y);
        const Coverage fresh =
            is_inked(pattern_, x, y) ? row[x - first] & stencil_->at(x, y) & ~covered : 0;
        if (fresh != 0) {
            Pixel& pixel = image_.at(x, y);
            pixel = (fresh | covered) == full
                        ? colour_
                        : mix(pixel, colour_, 256 * std::popcount(fresh) / std::popcount(~covered));
            covers_new_pixel |= covered == 0;
            covered |= fresh;
        }
    }
    if (covers_new_pixel) {
        covered_spans_.push_back({y, {first, end}});
    }
}

}  // namespace plotd::raster
