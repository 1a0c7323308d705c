// What is on a display's screen: the picture of one job, or those of several in their viewports.
#pragma once

#include <memory>

#include "plotd/drivers/scope/picture.hpp"
#include "plotd/drivers/scope/turns.hpp"

namespace plotd::scope {

// One job's present frame.
struct Layer {
    std::uint64_t job = 0;
    std::optional<Rect> viewport;  // unset for the whole screen
    Size page;                     // on which the picture lies; with a viewport, the screen
    std::shared_ptr<const Picture> picture;
};

class Scene {
public:
    static constexpr std::size_t most_layers = 16;

    Scene() = default;
    explicit Scene(Layer only) : layers_{std::move(only)} {}

    // Returns the scene with `layer` added. It replaces its job's previous layer, and any
    // overlapped layer whose job has left `turns`. Throws Error if that makes too many.
    Scene with(const Layer& layer, const Turns& turns) const;

    bool has(const Layer& layer) const;

    // The strokes of all layers, and the page on which they lie.
    Picture picture() const;
    Size page() const;

private:
    std::vector<Layer> layers_;  // by job, so that the beam's course does not depend on timing
};

}  // namespace plotd::scope
