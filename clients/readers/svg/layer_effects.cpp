#include "plotd/clients/readers/svg/layer_effects.hpp"

#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

constexpr double axidraw_full_speed = 200;  // mm/s

}  // namespace

void LayerEffects::enter(std::uint32_t layer, std::uint32_t parent, bool is_chosen) {
    const LayerName& name = layers_[layer - 1].name;
    const char* const where = layers_[layer - 1].where;
    Tuning& tuning = tunings_[layer] = tunings_[parent];
    if (is_for_axidraw_) {
        tuning.height = name.height ? name.height : tuning.height;
        tuning.speed =
            name.speed ? std::optional(*name.speed / 100 * axidraw_full_speed) : tuning.speed;
    }
    if (!is_chosen) {
        return;
    }
    if (!is_for_axidraw_ && (name.height || name.speed)) {
        warnings_.add("+H and +S in a layer's name are for AxiDraws, and were passed over", where);
    }
    if (name.has_bad_value) {
        warnings_.add("settings in a layer's name that are unknown or out of range are ignored",
                      where);
    }
    pauses_ |= name.pauses;
    wait_ = std::min(wait_ + name.wait, max_wait_seconds);
}

void LayerEffects::apply(std::uint32_t layer, SelectPen& pen) {
    applied_ = tunings_[layer];
    pen.height = applied_.height;
    pen.speed = applied_.speed;
    pen.resets = tuned_pens_.erase(pen.number) != 0;
    if (applied_ != Tuning{}) {
        tuned_pens_.insert(pen.number);
    }
    pen.pauses = std::exchange(pauses_, false);
    pen.wait = std::exchange(wait_, 0);
}

}  // namespace plotd::svg
