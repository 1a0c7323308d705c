// Sends paths and clip paths to a canvas.
#pragma once

#include "plotd/canvas.hpp"
#include "plotd/clients/readers/svg/figure.hpp"

namespace plotd::svg {

class Tracer {
public:
    explicit Tracer(Canvas& canvas) : canvas_(canvas) {}

    void trace(Subpath subpath, bool closes);
    void trace_rings(const Path& path);

    // Brings the canvas's clip stack to what a figure within `bounds` needs of `clip`. A rectangle
    // that it lies in is left out, unless the figure's stroke may `reach` beyond it.
    void set_clip(const Clipping& clip, const Rect& bounds, double reach = 0);
    bool has_clip() const { return !stack_.empty(); }

private:
    struct Window {
        Clipping link;
        std::optional<Rect>
            box;  // in its place, for a rectangle that is to cut only a stroke's width

        bool operator==(const Window&) const = default;
    };

    void push_region(const Path& path, FillRule rule);
    void push_union(const ClipPath& clip);
    std::uint32_t push_all(const Clipping& clip);

    Canvas& canvas_;
    std::vector<Window> stack_;
};

}  // namespace plotd::svg
