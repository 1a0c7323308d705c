// Turns what the layers' names ask for into settings of their pens.
#pragma once

#include <set>

#include "plotd/clients/readers/svg/document.hpp"
#include "plotd/protocol/command.hpp"

namespace plotd::svg {

class LayerEffects {
public:
    LayerEffects(std::span<const Layer> layers, Warnings& warnings)
        : layers_(layers), warnings_(warnings), tunings_(layers.size() + 1) {}

    void enter(std::uint32_t layer, std::uint32_t parent, bool is_chosen);

    // Whether apply() would add anything new for this layer.
    bool has_changes(std::uint32_t layer) const {
        return pauses_ || wait_ > 0 || tunings_[layer] != applied_;
    }

    // Adds the layer's height and speed, and the stops that are due.
    void apply(std::uint32_t layer, SelectPen& pen);

private:
    std::span<const Layer> layers_;
    Warnings& warnings_;
    std::vector<AxidrawTuning> tunings_;  // the first is for what lies outside all layers
    AxidrawTuning applied_;
    std::set<std::uint32_t> tuned_pens_;
    bool pauses_ = false;
    double wait_ = 0;
};

}  // namespace plotd::svg
