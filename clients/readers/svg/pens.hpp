// Chooses a pen for each figure: by layer if the document has layers, else by colour.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <unordered_map>

#include "plotd/clients/readers/svg/document.hpp"
#include "plotd/clients/readers/svg/figure.hpp"

namespace plotd::svg {

// That of its stroke, within what a pen can have.
double pen_width(const Figure& figure);

class Pens {
public:
    Pens(std::span<const Layer> layers, bool merges_near_colours, Warnings& warnings);

    // A pen has the colour, width and label of the first figure that it draws.
    const Pen& choose(const Figure& figure, Colour colour, bool warns_of_other_colours);

private:
    const Pen& assign(const Figure& figure, Colour colour);
    std::optional<std::uint32_t> free_number();
    const Pen& nearest(Colour colour) const;

    std::span<const Layer> layers_;
    bool merges_near_colours_;
    Warnings& warnings_;
    std::set<std::uint32_t> reserved_;  // by the labels of layers
    std::uint32_t last_given_ = 0;
    std::map<std::uint32_t, Pen> pens_;
    std::unordered_map<std::uint32_t, const Pen*> chosen_;  // by layer, or by colour
};

}  // namespace plotd::svg
