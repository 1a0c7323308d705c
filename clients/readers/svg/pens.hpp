// Chooses a pen for each figure: by its layer, or by its colour.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>

#include "plotd/clients/readers/svg/document.hpp"
#include "plotd/clients/readers/svg/figure.hpp"

namespace plotd::svg {

class Pens {
public:
    // Which layers have a pen of their own. All else goes by colour.
    enum class ByLayer { none, numbered, all };

    Pens(std::span<const Layer> layers, ByLayer by_layer, bool merges_near_colours,
         Warnings& warnings);

    bool goes_by_colour(const Figure& figure) const;

    // A pen has the colour and label of the first figure that it draws.
    const Pen& choose(const Figure& figure, Colour colour);

private:
    const Pen& assign(const Figure& figure, Colour colour);
    std::optional<std::uint32_t> free_number();
    const Pen* nearest(Colour colour, bool may_be_numbered) const;

    std::span<const Layer> layers_;
    ByLayer by_layer_;
    bool merges_near_colours_;
    Warnings& warnings_;
    std::set<std::uint32_t> reserved_;  // by the labels of layers
    std::uint32_t last_given_ = 0;
    std::map<std::uint32_t, Pen> pens_;
    std::map<std::uint32_t, const Pen*> of_layer_;
    std::map<std::uint32_t, const Pen*> of_colour_;
};

}  // namespace plotd::svg
