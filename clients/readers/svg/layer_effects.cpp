#include "plotd/clients/readers/svg/layer_effects.hpp"

#include "plotd/protocol/limits.hpp"

namespace plotd::svg {

void LayerEffects::enter(std::uint32_t layer, std::uint32_t parent, bool is_chosen) {
    const LayerName& name = layers_[layer - 1].name;
    const char* const where = layers_[layer - 1].where;
    tunings_[layer] = {name.height ? name.height : tunings_[parent].height,
                       name.speed ? name.speed : tunings_[parent].speed};
    if (!is_chosen) {
        return;
    }
    if (name.has_bad_value) {
        warnings_.add("settings in a layer's name that are unknown or out of range are ignored",
                      where);
    }
    pauses_ |= name.pauses;
    wait_ = std::min(wait_ + name.wait, max_wait_seconds);
}

void LayerEffects::apply(std::uint32_t layer, SelectPen& pen) {
    pen.axidraw = applied_ = tunings_[layer];
    pen.resets = tuned_pens_.erase(pen.number) != 0;
    if (applied_.is_given()) {
        tuned_pens_.insert(pen.number);
    }
    pen.pauses = std::exchange(pauses_, false);
    pen.wait = std::exchange(wait_, 0);
}

}  // namespace plotd::svg
