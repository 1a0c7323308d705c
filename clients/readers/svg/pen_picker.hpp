// Keeps track of the pen in one of a drawing's two views: its lines, or its looks.
#pragma once

#include "plotd/clients/readers/kit/read_options.hpp"
#include "plotd/clients/readers/svg/layer_effects.hpp"
#include "plotd/clients/readers/svg/pens.hpp"

namespace plotd::svg {

class PenPicker {
public:
    PenPicker(std::span<const Layer> layers, bool layers_mix_colours, const ReadOptions& options,
              Warnings& warnings);

    LayerEffects& layer_effects() { return effects_; }
    bool goes_by_colour(const Figure& figure) const { return pens_.goes_by_colour(figure); }

    // Gives the pen that is to draw the figure in this colour.
    const Pen& take(const Figure& figure, Colour colour);

    // The command that must come before the figure's ink, if any. A figure that is not chosen is
    // drawn with a hidden pen, so that the layout stays the same.
    std::optional<SelectPen> change_for(const Figure& figure);

private:
    Pens pens_;
    LayerEffects effects_;
    bool numbers_pens_by_layer_;
    const Pen* pen_ = nullptr;
    std::uint32_t number_ = 0;
    bool is_hidden_ = false;
    std::optional<SelectPen> change_;
};

}  // namespace plotd::svg
