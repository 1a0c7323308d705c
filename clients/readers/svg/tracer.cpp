#include "plotd/clients/readers/svg/tracer.hpp"

namespace plotd::svg {
namespace {

Point homogeneous(const Node& node) {
    return {node.at.x * node.weight, node.at.y * node.weight, 0, node.weight};
}

// Programs round a frame and the clip path that it lies on differently.
constexpr double rounding = 0.005;  // mm

bool holds(const ClipPath& clip, const Rect& bounds) {
    return clip.parts.size() == 1 && !clip.parts[0].clip && is_rectangle(clip.parts[0].path) &&
           clip.parts[0].path.bounds().grown(rounding).contains(bounds);
}

}  // namespace

// A subpath is closed by a draw, because the Close command would end the batch.
void Tracer::trace(Subpath subpath, bool closes) {
    const Position start = subpath.front().at;
    canvas_.move(start.x, start.y);
    if (!has_length(subpath)) {
        canvas_.draw(start.x, start.y);
        return;
    }
    for (std::size_t i = 1; i < subpath.size(); ++i) {
        const Node& node = subpath[i];
        if (node.role != Role::control) {
            if (node.role != Role::close || node.at != subpath[i - 1].at) {
                canvas_.draw(node.at.x, node.at.y);
            }
        } else if (subpath[i + 1].role == Role::control) {
            canvas_.cubic(homogeneous(node), homogeneous(subpath[i + 1]),
                          homogeneous(subpath[i + 2]));
            i += 2;
        } else {
            canvas_.quadratic(homogeneous(node), homogeneous(subpath[i + 1]));
            i += 1;
        }
    }
    if (closes && subpath.back().at != start) {
        canvas_.draw(start.x, start.y);
    }
}

void Tracer::trace_rings(const Path& path) {
    path.for_each_subpath([&](Subpath subpath) {
        if (has_area(subpath)) {
            trace(subpath, true);
        }
    });
}

void Tracer::push_region(const Path& path, FillRule rule) {
    canvas_.begin_clip(rule);
    trace_rings(path);
    canvas_.end_shape();
}

// As one region. The parts are united as they come, so that the stack stays low.
void Tracer::push_union(const ClipPath& clip) {
    constexpr std::uint32_t parts_at_once = 256;
    if (clip.parts.empty()) {
        return push_region({}, FillRule::nonzero);
    }
    std::uint32_t groups = 0;
    std::uint32_t parts = 0;
    for (const ClipPath::Part& part : clip.parts) {
        push_region(part.path, part.rule);
        if (part.clip) {
            canvas_.intersect_clips(push_all(part.clip) + 1);
        }
        if (++parts == parts_at_once) {
            canvas_.unite_clips(std::exchange(parts, 0));
            ++groups;
        }
    }
    if (groups + parts > 1) {
        canvas_.unite_clips(groups + parts);
    }
}

std::uint32_t Tracer::push_all(const Clipping& clip) {
    std::uint32_t count = 0;
    for (const ClipPath* link = clip.get(); link != nullptr; link = link->outer.get(), ++count) {
        push_union(*link);
    }
    return count;
}

void Tracer::set_clip(const Clipping& clip, const Rect& bounds, double reach) {
    std::vector<Window> wanted;
    for (Clipping link = clip; link; link = link->outer) {
        if (!holds(*link, bounds)) {
            wanted.insert(wanted.begin(), {link});
        } else if (!holds(*link, bounds.grown(reach))) {
            wanted.insert(wanted.begin(),
                          {link, link->parts[0].path.bounds().united(bounds).grown(1e-6)});
        }
    }
    const auto [stale, fresh] = std::ranges::mismatch(stack_, wanted);
    if (stale != stack_.end()) {
        canvas_.pop_clip(static_cast<std::uint32_t>(stack_.end() - stale));
    }
    for (const auto& [link, box] : std::span(fresh, wanted.end())) {
        if (box) {
            push_region(rectangle({box->left, box->top}, {box->right, box->bottom}),
                        FillRule::nonzero);
        } else {
            push_union(*link);
        }
    }
    stack_ = std::move(wanted);
}

}  // namespace plotd::svg
