#include "plotd/clients/readers/kit/ink_extent.hpp"

#include <algorithm>
#include <cmath>

#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

constexpr int samples_a_curve = 16;

}  // namespace

Rect extent_of_text(const std::string& text, const Font& font) {
    Rect extent{0, -1, 0, 0};
    bool has_ink = false;
    std::u32string missing;  // the daemon warns of these
    double baseline = 0;
    for (std::string_view line : split(text, '\n')) {
        remove_suffix(line, "\r");
        double width = 0;
        for (const Glyph& glyph : font.glyphs_of(line, missing)) {
            width += glyph.advance();
            for (const std::vector<FontPoint>& stroke : glyph.strokes) {
                has_ink = true;
                for (const FontPoint p : stroke) {
                    extent.include({width / capital_height, (baseline - p.y) / capital_height});
                }
            }
        }
        extent.right = std::max(extent.right, width / capital_height);
        baseline += line_height;
    }
    return has_ink ? extent : Rect::none();
}

void InkExtent::add(const DrawingCommand& command) {
    std::visit(
        Overloaded{
            [&](const Vertices& vertices) { follow(vertices); },
            [&](const Arc& arc) { follow(arc); },
            [&](const Quadratic& curve) {
                follow_curve({curve.control, curve.to});
            },
            [&](const Cubic& curve) {
                follow_curve({curve.first_control, curve.second_control, curve.to});
            },
            [&](const Transform& next) { models_.back() = models_.back() * next.matrix; },
            [&](ResetTransform) { models_.back() = {}; },
            [&](PushTransform) { models_.push_back(models_.back()); },
            [&](PopTransform) { models_.resize(std::max<std::size_t>(models_.size() - 1, 1)); },
            [&](const BeginClip&) { is_in_clip_ = true; },
            [&](EndShape) { is_in_clip_ = false; },
            [&](const Text& text) { follow(text); },
            [&](const DefineMesh& mesh) {
                Rect& box = meshes_[mesh.number];
                box = mesh.appends ? box : Rect::none();
                for (std::size_t i = 0; i + 2 < mesh.positions.size(); i += 3) {
                    box.include({mesh.positions[i], mesh.positions[i + 1]});
                }
            },
            [&](const DrawMesh& mesh) { follow_box(meshes_[mesh.number]); },
            [](const auto&) {},
        },
        command);
}

std::optional<Rect> InkExtent::bounds() const {
    const double size = bounds_.width() + bounds_.height();
    return size > 0 && std::isfinite(size) ? std::optional(bounds_) : std::nullopt;
}

void InkExtent::follow(const Vertices& vertices) {
    auto move = vertices.moves.begin();
    for (std::size_t i = 0; i < vertices.size(); ++i) {
        const bool is_move = move != vertices.moves.end() && *move == i;
        if (is_move) {
            ++move;
        }
        go_to(on_page(vertices[i]), !is_move);
    }
}

void InkExtent::follow(const Arc& arc) {
    const Direction axis = direction_at(arc.rotation);
    for (int i = 0; i <= samples_a_curve; ++i) {
        const Direction way =
            direction_at(arc.start + std::clamp(arc.sweep, -360.0, 360.0) * i / samples_a_curve);
        const double x = arc.radius_x * way.cos;
        const double y = arc.radius_y * way.sin;
        go_to(on_page({arc.centre.x + x * axis.cos - y * axis.sin,
                       arc.centre.y + x * axis.sin + y * axis.cos, arc.centre.z}),
              i > 0 || arc.joined);
    }
}

void InkExtent::follow(const Text& text) {
    const Rect box = extent_of_text(text.text, Font::named(text.font));
    const double left = text.at.x - text.size * box.right * static_cast<int>(text.align) / 2;
    follow_box({left, text.at.y + text.size * box.top, left + text.size * box.right,
                text.at.y + text.size * box.bottom});
}

void InkExtent::follow_box(const Rect& box) {
    if (!box.is_empty()) {
        go_to(on_page({box.left, box.top}), false);
        go_to(on_page({box.right, box.top}), true);
        go_to(on_page({box.right, box.bottom}), true);
        go_to(on_page({box.left, box.bottom}), true);
    }
}

void InkExtent::follow_curve(std::initializer_list<Point> controls) {
    std::array<PagePoint, 4> curve{at_};
    std::ranges::transform(controls, curve.begin() + 1, [&](const Point& p) { return on_page(p); });
    for (int i = 1; i <= samples_a_curve; ++i) {
        const double share = static_cast<double>(i) / samples_a_curve;
        std::array<PagePoint, 4> p = curve;
        for (std::size_t left = controls.size(); left > 0; --left) {
            for (std::size_t k = 0; k < left; ++k) {
                p[k] = {std::lerp(p[k].x, p[k + 1].x, share), std::lerp(p[k].y, p[k + 1].y, share)};
            }
        }
        go_to(p[0], true);
    }
}

PagePoint InkExtent::on_page(const Point& point) const {
    const Point p = models_.back() * point;
    return {p.x / p.w, p.y / p.w};
}

void InkExtent::go_to(PagePoint to, bool draws) {
    Rect box{at_.x, at_.y, at_.x, at_.y};
    box.include(to);
    box = box.intersection(window_.value_or(box));
    if (draws && !is_in_clip_ && !box.is_empty()) {
        bounds_ = bounds_.united(box);
    }
    at_ = to;
}

}  // namespace plotd
