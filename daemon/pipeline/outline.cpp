#include "plotd/daemon/pipeline/outline.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/error.hpp"

namespace plotd {
namespace {

constexpr std::size_t first_colour = 2 + Varyings::red_over_w;
constexpr std::size_t first_uv = 2 + Varyings::u_over_w;
constexpr double farthest_uv = 1e15;

}  // namespace

void Outline::begin(Colour colour) {
    rings_.clear();
    remote_.clear();
    set({colour, {{0, 0}}});
    has_colours_ = false;
}

void Outline::set(const SetAttributes& attributes) {
    if (attributes.colour) {
        std::ranges::copy(channels_of(*attributes.colour), &attributes_[first_colour]);
        has_colours_ = true;
    }
    if (attributes.uv) {
        if (std::max(std::abs((*attributes.uv)[0]), std::abs((*attributes.uv)[1])) > farthest_uv) {
            throw Error(fmt::format("a texture coordinate passes the limit of {}", farthest_uv));
        }
        std::ranges::copy(*attributes.uv, &attributes_[first_uv]);
    }
}

void Outline::add(const Vertices& vertices, const ClipTransform& transform, bool is_curve) {
    budget_.check_gathered(rings_.corners.size() + vertices.size(), "the shape");
    const std::size_t room = rings_.corners.capacity();
    make_room(rings_.corners, vertices.size(), budget_);
    if (rings_.corners.capacity() > room) {
        // The later stages hold a shape several times over.
        budget_.keep(std::uint64_t{2} * sizeof(Corner) * (rings_.corners.capacity() - room));
    }
    const Corner before = is_curve && !rings_.corners.empty() ? rings_.corners.back() : attributes_;
    auto move = vertices.moves.begin();
    for (std::uint32_t i = 0; i < vertices.size(); ++i) {
        if (move != vertices.moves.end() && *move == i) {
            ++move;
            rings_.end_ring();
            while (!remote_.empty() && remote_.back().index >= rings_.corners.size()) {
                remote_.pop_back();
            }
        }
        if (transform.is_remote(vertices[i])) {
            remote_.push_back({rings_.corners.size(), {vertices[i], transform.matrix()}});
        }
        const Point p = transform.matrix() * vertices[i];
        Corner& corner = rings_.corners.emplace_back(Corner{p.x, p.y, p.z, p.w});
        for (std::size_t j = first_colour; j < corner.size(); ++j) {
            corner[j] = before[j] + (attributes_[j] - before[j]) * (i + 1) /
                                        static_cast<double>(vertices.size());
        }
    }
}

Rings& Outline::finish(const View& view) {
    rings_.end_ring();
    if (!remote_.empty()) {
        clip_exactly(rings_, remote_, view.planes, budget_);
    }
    clipped_ += clip_and_project(rings_, view, budget_) && remote_.empty() ? 0 : 1;
    return rings_;
}

}  // namespace plotd
