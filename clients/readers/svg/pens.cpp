#include "plotd/clients/readers/svg/pens.hpp"

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/colour_words.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

std::string fit_label(std::string_view text) {
    std::string label = printable(text);
    if (label.size() > max_label_bytes) {
        std::size_t end = max_label_bytes;
        while ((label[end] & 0xc0) == 0x80) {
            --end;
        }
        label.resize(end);
    }
    return label;
}

}  // namespace

Pens::Pens(std::span<const Layer> layers, ByLayer by_layer, bool merges_near_colours,
           Warnings& warnings)
    : layers_(by_layer == ByLayer::none ? std::span<const Layer>() : layers),
      by_layer_(by_layer),
      merges_near_colours_(merges_near_colours),
      warnings_(warnings) {
    for (const Layer& layer : layers_) {
        if (layer.name.pen) {
            reserved_.insert(*layer.name.pen);
        } else if (layer.name.has_bad_pen) {
            warnings.add("layer numbers that no pen can have are ignored", layer.where);
        }
    }
}

bool Pens::goes_by_colour(const Figure& figure) const {
    return by_layer_ == ByLayer::none ||
           (by_layer_ == ByLayer::numbered &&
            (figure.layer == 0 || !layers_[figure.layer - 1].name.pen));
}

const Pen& Pens::choose(const Figure& figure, Colour colour) {
    const bool by_colour = goes_by_colour(figure);
    const Pen*& pen = by_colour ? of_colour_[colour.rgb] : of_layer_[figure.layer];
    if (pen == nullptr) {
        const Pen* const near =
            by_colour && merges_near_colours_ ? nearest(colour, false) : nullptr;
        pen = near != nullptr && is_same_ink(near->colour, colour) ? near : &assign(figure, colour);
    }
    return *pen;
}

const Pen& Pens::assign(const Figure& figure, Colour colour) {
    const Layer layer =
        figure.layer == 0 || goes_by_colour(figure) ? Layer{} : layers_[figure.layer - 1];
    std::optional<std::uint32_t> number = layer.name.pen ? layer.name.pen : free_number();
    if (!number) {
        warnings_.add("colours or layers beyond the pen limit take the pen of the nearest colour",
                      figure.where);
        if (!pens_.empty()) {
            return *nearest(colour, true);
        }
        number = 1;  // every number is reserved, and none has drawn yet
    }
    const Pen pen{.number = *number,
                  .colour = colour,
                  .label = layer.label.empty() ? to_string(colour) : fit_label(layer.label)};
    return pens_.try_emplace(*number, pen).first->second;
}

std::optional<std::uint32_t> Pens::free_number() {
    while (last_given_ < max_pen_number) {
        if (!reserved_.contains(++last_given_)) {
            return last_given_;
        }
    }
    return std::nullopt;
}

// Null if there is none.
const Pen* Pens::nearest(Colour colour, bool may_be_numbered) const {
    const Pen* best = nullptr;
    for (const auto& [number, pen] : pens_) {
        if ((may_be_numbered || !reserved_.contains(number)) &&
            (best == nullptr ||
             squared_distance(pen.colour, colour) < squared_distance(best->colour, colour))) {
            best = &pen;
        }
    }
    return best;
}

}  // namespace plotd::svg
