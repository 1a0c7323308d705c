#include "plotd/daemon/style/tone.hpp"

#include <boost/container/small_vector.hpp>

#include "plotd/protocol/geometry/colour_words.hpp"

namespace plotd {
namespace {

// Scaled so that a length is a difference in brightness.
Vector3 mixable(const std::array<double, 3>& channels, Mixing mixing) {
    static const Vector3 weights{std::sqrt(0.2126), std::sqrt(0.7152), std::sqrt(0.0722)};
    const auto value = [&](double channel) {
        return mixing == Mixing::light ? light_of(channel / 255) : channel / 255;
    };
    return {weights.x * value(channels[0]), weights.y * value(channels[1]),
            weights.z * value(channels[2])};
}

// The share of the way along the line that comes nearest to `wanted`.
double nearest_share(Vector3 wanted, Vector3 from, Vector3 to) {
    const double span = dot(to - from, to - from);
    return span > 0 ? std::clamp(dot(wanted - from, to - from) / span, 0.0, 1.0) : 0;
}

// A lone pen of quite another hue cannot come near the colour, but it can show how dark that is.
double share_of_lone_ink(Vector3 wanted, Vector3 paper, Vector3 ink) {
    constexpr double least_contrast = 0.02;
    const Vector3 brightness = mixable({255, 255, 255}, Mixing::light);
    const double contrast = dot(ink - paper, brightness);
    const double by_darkness =
        std::abs(contrast) > least_contrast ? dot(wanted - paper, brightness) / contrast : 0;
    return std::clamp(by_darkness, nearest_share(wanted, paper, ink), 1.0);
}

// Gives a fill's varyings at any point, from three corners that lie far apart.
std::function<Varyings(PagePoint)> interpolator_for(const Fill& fill) {
    const Polyline points = fill.polygon.rings.points();
    const PagePoint a = points[0];
    const auto b = std::ranges::max_element(points, {}, [&](auto p) { return distance(a, p); });
    const auto c =
        std::ranges::max_element(points, {}, [&](auto p) { return std::abs(turn(a, *b, p)); });
    const std::array values{fill.varyings[0], fill.varyings[b - points.begin()],
                            fill.varyings[c - points.begin()]};
    return [a, b = *b, c = *c, values](PagePoint p) {
        const double whole = turn(a, b, c);
        const double of_b = whole != 0 ? turn(a, p, c) / whole : 0;
        const double of_c = whole != 0 ? turn(a, b, p) / whole : 0;
        Varyings mixed = values[0];
        for (std::size_t i = 0; i < Varyings::count; ++i) {
            mixed.values[i] += of_b * (values[1].values[i] - values[0].values[i]) +
                               of_c * (values[2].values[i] - values[0].values[i]);
        }
        return mixed;
    };
}

}  // namespace

Coat Coat::of(const Fill& fill, std::shared_ptr<const Texture>& texture, const Budget& budget) {
    const FillPaint& paint = fill.paint;
    Coat coat{{channels_of(paint.is_one_colour() ? fill.tone() : paint.colour), paint.opacity}};
    coat.paper = paint.paper;
    coat.multiplies =
        paint.is_see_through && paint.opacity >= least_hiding_opacity && !paint.gradient;
    if (paint.gradient) {
        budget.keep(sizeof(Gradient::Stop) * paint.gradient->stops());
        coat.angle = paint.gradient->angle();
        coat.shader = [gradient = paint.gradient, opacity = paint.opacity](PagePoint p) {
            const Tint tint = gradient->at(p);
            return Tint{tint.channels, tint.opacity * opacity};
        };
    } else if (!paint.is_one_colour()) {
        if (paint.texture != nullptr && (!texture || *texture != *paint.texture)) {
            budget.keep(sizeof(Colour) * paint.texture->pixels.size());
            texture = std::make_shared<Texture>(*paint.texture);
        }
        coat.shader = [varyings_at = interpolator_for(fill), is_tinted = paint.has_vertex_colours,
                       pixels = paint.texture != nullptr ? texture : nullptr](PagePoint p) {
            const Varyings at = varyings_at(p);
            Tint tint{channels_of(pixels ? pixels->at(at.attribute(Varyings::u_over_w),
                                                      at.attribute(Varyings::v_over_w))
                                         : white)};
            for (std::size_t i = 0; is_tinted && i < 3; ++i) {
                tint.channels[i] *=
                    std::clamp(at.attribute(Varyings::red_over_w + i) / 255, 0., 1.);
            }
            return tint;
        };
    }
    return coat;
}

double cover_for(Colour colour, Colour pen, Colour paper, Mixing mixing) {
    const auto mixed = [&](Colour each) { return mixable(channels_of(each), mixing); };
    return share_of_lone_ink(mixed(colour), mixed(paper), mixed(pen));
}

Tone::Tone(std::vector<const Coat*> coats, std::uint32_t pen, Mixing mixing)
    : coats_(std::move(coats)), mixing_(mixing) {
    std::ranges::reverse(coats_);
    std::vector<std::uint32_t> numbers;
    for (const Coat* const coat : coats_) {
        const std::optional<Pen>& own = coat->pen;
        if (own && std::ranges::count(numbers, own->number) == 0) {
            place_ = own->number == pen ? numbers.size() : place_;
            numbers.push_back(own->number);
            inks_.push_back(mixable(channels_of(own->colour), mixing));
        }
    }
    if (std::ranges::none_of(coats_, [](const Coat* coat) { return bool(coat->shader); })) {
        even_ = work_out({});
    }
}

std::optional<double> Tone::angle() const {
    const auto found =
        std::find_if(coats_.rbegin(), coats_.rend(), [](auto* coat) { return bool(coat->angle); });
    return found != coats_.rend() ? (*found)->angle : std::nullopt;
}

// Each ink covers its share of what lies beneath it. With several, the shares are improved in turn.
double Tone::work_out(PagePoint p) const {
    std::array<double, 3> seen = channels_of(coats_.back()->paper);
    const Vector3 paper = mixable(seen, mixing_);
    for (const Coat* const coat : coats_) {
        Tint tint = coat->shader ? coat->shader(p) : coat->tint;
        for (std::size_t i = 0; coat->multiplies && i < 3; ++i) {
            tint.channels[i] *= seen[i] / 255;
        }
        seen = tint.over(seen);
    }
    const Vector3 wanted = mixable(seen, mixing_);
    if (inks_.size() == 1) {
        return share_of_lone_ink(wanted, paper, inks_[0]);
    }
    boost::container::small_vector<double, 8> covers(inks_.size(), 0.0);
    const auto mixture_with = [&](std::size_t ink, double cover) {
        covers[ink] = cover;
        Vector3 mixture = paper;
        for (std::size_t i = 0; i < inks_.size(); ++i) {
            mixture = mixture + (inks_[i] - mixture) * covers[i];
        }
        return mixture;
    };
    constexpr int rounds = 8;
    for (int round = 0; round < rounds; ++round) {
        for (std::size_t ink = 0; ink < inks_.size(); ++ink) {
            const Vector3 without = mixture_with(ink, 0);
            const double cover = nearest_share(wanted, without, mixture_with(ink, 1));
            covers[ink] = cover;
        }
    }
    return covers[place_];
}

}  // namespace plotd
