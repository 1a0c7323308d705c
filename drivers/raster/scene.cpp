#include "plotd/drivers/raster/scene.hpp"

namespace plotd::raster {
namespace {

// Antialiasing is reduced to keep the samples below this number, but each pixel keeps at least one.
constexpr double most_samples = 0x1p25;

// Of two fills in one plane the later shows, however their depths were rounded.
constexpr float same_depth = 0x1p-21F;

int sampling_factor(const PixelBox& box, const Sampling& sampling) {
    const double fitting = std::sqrt(most_samples / box.width() / box.rows.end);
    return sampling.is_antialiased ? std::clamp(static_cast<int>(std::min(fitting, 3.0)), 1, 3) : 1;
}

Varyings between(const Varyings& a, const Varyings& b, double share) {
    Varyings result = a;
    for (std::size_t i = 0; i < Varyings::count; ++i) {
        result.values[i] += share * (b.values[i] - a.values[i]);
    }
    return result;
}

Colour shade(const FillPaint& paint, const Varyings& at) {
    if (paint.is_one_colour()) {
        return paint.colour;
    }
    const Colour texel =
        paint.texture != nullptr
            ? paint.texture->at(at.attribute(Varyings::u_over_w), at.attribute(Varyings::v_over_w))
            : white;
    if (!paint.has_vertex_colours) {
        return texel;
    }
    std::array<double, 3> channels = channels_of(texel);
    for (std::size_t i = 0; i < 3; ++i) {
        channels[i] *= at.attribute(Varyings::red_over_w + i) / 255;
    }
    return colour_of(channels);
}

}  // namespace

Scene::Scene(const PixelBox& box, const Sampling& sampling, const Budget& budget)
    : budget_(budget),
      pixels_a_mm_(sampling.pixels_a_mm),
      factor_(sampling_factor(box, sampling)),
      samples_(box.scaled(factor_, factor_), 0, budget),
      scan_(budget) {}

void Scene::paint(const Fill& fill, const Stencil& stencil) {
    if (fill.paint.tests_depth && nearness_.empty()) {
        nearness_ = {samples_.box(), std::numeric_limits<float>::lowest() / 2, budget_};
    }
    scan_.load(fill.polygon, stencil.box.scaled(factor_, factor_).rows,
               ToSamples{pixels_a_mm_, factor_, factor_});
    painted_ = painted_.united(bounds_of(scan_.points()));
    Tally tally(budget_);
    scan_.spans([&](int row, const ScanConverter::Edge& left, const ScanConverter::Edge& right) {
        tally.add(16 + static_cast<std::uint64_t>(std::max(right.x - left.x, 0.0)));
        paint_span(fill.paint, stencil, row, left, right, fill.varyings);
    });
}

void Scene::paint_span(const FillPaint& paint, const Stencil& stencil, int row,
                       const ScanConverter::Edge& left, const ScanConverter::Edge& right,
                       std::span<const Varyings> varyings) {
    const auto on = [&](const ScanConverter::Edge& edge) {
        return between(varyings[edge.top_index], varyings[edge.bottom_index],
                       scan_.share_at(edge, row));
    };
    const Varyings at_left = on(left);
    const Varyings at_right = on(right);
    const Range columns = stencil.box.scaled(factor_, factor_).columns;
    const bool is_masked = paint.pattern != solid_pattern || !stencil.mask.empty();
    for (int x = columns.ceiling(left.x), end = columns.ceiling(right.x); x < end; ++x) {
        if (is_masked && (!is_inked(paint.pattern, x / factor_, row / factor_) ||
                          !stencil.admits(x / factor_, row / factor_))) {
            continue;
        }
        const Varyings here = between(at_left, at_right, (x - left.x) / (right.x - left.x));
        if (paint.tests_depth) {
            const auto nearness =
                static_cast<float>(std::clamp(1 - here.values[Varyings::depth], -1e37, 1e37));
            float& nearest = nearness_.at(x, row);
            if (nearness < nearest - same_depth * std::abs(nearest)) {
                continue;
            }
            nearest = nearness;
        }
        samples_.at(x, row) = opaque(shade(paint, here));
    }
}

void Scene::resolve(Image& image) {
    const Rect area = std::exchange(painted_, Rect::none()).grown(factor_);
    const PixelBox& box = image.box();
    for (int y = box.rows.ceiling(area.top / factor_ - 1);
         y < box.rows.ceiling(area.bottom / factor_); ++y) {
        check_unless_few_left(box.pixels(), budget_);
        for (int x = box.columns.ceiling(area.left / factor_ - 1);
             x < box.columns.ceiling(area.right / factor_); ++x) {
            Pixel mean = 0;
            std::uint32_t count = 0;
            for (int i = 0; i < factor_ * factor_; ++i) {
                const Pixel sample = std::exchange(
                    samples_.at(x * factor_ + i % factor_, y * factor_ + i / factor_), 0);
                mean = sample != 0 ? mix(mean, sample, 256 / ++count) : mean;
            }
            image.at(x, y) = mix(image.at(x, y), mean, 256 * count / (factor_ * factor_));
        }
    }
}

}  // namespace plotd::raster
