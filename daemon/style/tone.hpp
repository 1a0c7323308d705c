// The share of the paper that a pen must cover, at each point of an area.
#pragma once

#include <functional>

#include "plotd/drivers/kit/fill/fill.hpp"

namespace plotd {

// What a fill puts on the page.
struct Coat {
    Tint tint;
    std::function<Tint(PagePoint)> shader;  // in place of the tint, if the colour varies
    std::optional<double> angle;            // in which it varies, if in one only
    std::optional<Pen> pen;                 // unset if it needs no ink
    Colour paper = white;
    bool multiplies = false;  // it darkens what is beneath, as a second ink would

    // The fill's texture is copied, unless `texture` is a copy of it already.
    static Coat of(const Fill& fill, std::shared_ptr<const Texture>& texture, const Budget& budget);
};

// Ink and paper mix in the eye by their light. Hatching goes by the colours' stored numbers, which
// makes its greys paler.
enum class Mixing { light, numbers };

// The share of the way from the paper's colour to the pen's, from 0 to 1.
double cover_for(Colour colour, Colour pen, Colour paper, Mixing mixing);

class Tone {
public:
    explicit Tone(double cover) : even_(cover) {}

    // That of one of the coats' pens. The coats are given from the top down, and must outlive it.
    Tone(std::vector<const Coat*> coats, std::uint32_t pen, Mixing mixing);

    // Unset if it varies.
    std::optional<double> even() const { return even_; }

    double at(PagePoint p) const { return even_ ? *even_ : work_out(p); }

    // Lines in this direction follow a gradient best.
    std::optional<double> angle() const;

    // Where pens lie on each other, each turns its lines by its own angle.
    double turn() const { return 60.0 * static_cast<double>(place_); }

    // The steps of a budget that one call of at() takes.
    std::uint64_t steps() const {
        return 20 * coats_.size() * std::max<std::size_t>(inks_.size(), 1);
    }

private:
    double work_out(PagePoint p) const;

    std::optional<double> even_;
    std::vector<const Coat*> coats_;  // these two from the bottom up
    std::vector<Vector3> inks_;
    std::size_t place_ = 0;  // of this pen among those
    Mixing mixing_ = Mixing::light;
};

}  // namespace plotd
