#include "plotd/drivers/scope/scene.hpp"

#include <fmt/format.h>

#include "plotd/protocol/job_options.hpp"

namespace plotd::scope {
namespace {

// Viewports that only touch may cross by a rounding error.
bool layers_overlap(const Layer& first, const Layer& second) {
    return !first.viewport || !second.viewport ||
           first.viewport->grown(-1e-6).intersection(*second.viewport).has_area();
}

}  // namespace

Scene Scene::with(const Layer& layer, const Turns& turns) const {
    Scene next = *this;
    std::erase_if(next.layers_, [&](const Layer& old) {
        const bool gives_way = layers_overlap(old, layer) || old.picture->paths.empty();
        return old.job == layer.job || (gives_way && !turns.has(old.job));
    });
    if (next.layers_.size() >= most_layers) {
        throw Error(fmt::format(
            "the display is at its limit of {} viewports; a job without `viewport` clears it",
            most_layers));
    }
    next.layers_.insert(std::ranges::upper_bound(next.layers_, layer.job, {}, &Layer::job), layer);
    return next;
}

bool Scene::has(const Layer& layer) const {
    return std::ranges::count(layers_, layer.picture, &Layer::picture) != 0;
}

Picture Scene::picture() const {
    if (layers_.size() == 1) {
        return *layers_.front().picture;
    }
    Picture all;
    for (const Layer& layer : layers_) {
        for (std::size_t i = 0; i < layer.picture->paths.size(); ++i) {
            all.paths.add(layer.picture->paths[i]);
            all.intensities.push_back(layer.picture->intensities[i]);
        }
    }
    return all;
}

Size Scene::page() const {
    return layers_.empty() ? screen_size : layers_.front().page;
}

}  // namespace plotd::scope
