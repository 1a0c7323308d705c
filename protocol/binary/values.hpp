// The small values of plotd.proto, to and from their own types. Reading checks them.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <optional>
#include <span>

#include "plotd.pb.h"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd::binary {

inline double finite(double value, const char* field) {
    if (!std::isfinite(value)) {
        throw Error(fmt::format("{} is {}, not a finite number", field, value));
    }
    return value;
}

template <class T>
std::optional<T> if_present(bool present, T value) {
    return present ? std::optional(std::move(value)) : std::nullopt;
}

template <class T>
std::span<const T> span_of(const google::protobuf::RepeatedField<T>& field) {
    return {field.data(), static_cast<std::size_t>(field.size())};
}

inline std::optional<Colour> colour_if(bool present, std::uint32_t rgb) {
    if (rgb > 0xffffff) {
        throw Error(fmt::format("the colour {:#x} is not of the form 0xRRGGBB", rgb));
    }
    return if_present(present, Colour{rgb});
}

inline Vector3 from_wire(const wire::Vector3& v) {
    return {finite(v.x(), "x"), finite(v.y(), "y"), finite(v.z(), "z")};
}

inline Point from_wire(const wire::Point& p) {
    return {finite(p.x(), "x"), finite(p.y(), "y"), finite(p.z(), "z"),
            p.has_w() ? finite(p.w(), "w") : 1};
}

inline std::optional<Rect> from_wire(const wire::Viewport& viewport) {
    const wire::Viewport::Area& area = viewport.area();
    return if_present(viewport.has_area(),
                      Rect{finite(area.left(), "left"), finite(area.top(), "top"),
                           finite(area.right(), "right"), finite(area.bottom(), "bottom")});
}

inline const std::string& utf8(const std::string& text) {
    check_utf8(text);
    return text;
}

inline void set(wire::Vector3* out, const Vector3& vector) {
    out->set_x(vector.x);
    out->set_y(vector.y);
    out->set_z(vector.z);
}

inline void set(wire::Point* out, const Point& point) {
    out->set_x(point.x);
    out->set_y(point.y);
    out->set_z(point.z);
    if (point.w != 1) {
        out->set_w(point.w);
    }
}

inline void set(wire::Viewport* out, const std::optional<Rect>& area) {
    if (area) {
        out->mutable_area()->set_left(area->left);
        out->mutable_area()->set_top(area->top);
        out->mutable_area()->set_right(area->right);
        out->mutable_area()->set_bottom(area->bottom);
    }
}

}  // namespace plotd::binary
