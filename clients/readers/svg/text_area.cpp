#include "plotd/clients/readers/svg/text_area.hpp"

#include "plotd/clients/readers/svg/shapes.hpp"

namespace plotd::svg {
namespace {

double x_at(double y, PagePoint from, PagePoint to) {
    return from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y);
}

struct AreaShapes {
    const LengthBasis& basis;
    const Affine& to_text;
    const Document& document;
    Cascade& cascade;

    // Of Inkscape's <flowRegion> or <flowRegionExclude>.
    std::vector<Path> in_children(const Element& root, std::string_view name) const {
        std::vector<Path> shapes;
        for (const Element* region = root.first_child(); region != root.after();
             region = region->after()) {
            for (const Element* child = region->first_child();
                 child != region->after() && region->local_name() == name; child = child->after()) {
                add(*child, to_text, shapes);
            }
        }
        return shapes;
    }

    // "url(#a) url(#b)", or shapes such as "circle(40px)".
    std::vector<Path> in_list(std::string_view list) const {
        std::vector<Path> shapes;
        while (!list.empty()) {
            const std::string_view word = take_word(list);
            const Dimensions size = basis.viewport;
            if (const auto url = split_url(word)) {
                if (const Element* const target = document.find(url->first)) {
                    add(*target, to_text, shapes);
                }
            } else if (auto part = read_css_shape(word, {0, 0, size.width, size.height}, basis);
                       part && part->path.transform(to_text)) {
                shapes.push_back(std::move(part->path));
            }
        }
        return shapes;
    }

    void add(const Element& element, Affine placement, std::vector<Path>& shapes) const {
        Warnings discarded;
        placement = placement * cascade.style_of(element, {}, basis).transform.value_or(Affine{});
        const LengthAttributes own{element, basis, discarded};
        if (element.tag == Tag::use) {
            const Element* const target = document.find(document.href(element));
            if (target != nullptr && is_shape(target->tag)) {
                add(*target, placement * Affine::translation(own.point("x", "y")), shapes);
            }
            return;
        }
        Path path;
        read_shape(own, path);
        document.budget().spend(200 + path.nodes().size_bytes());
        if (!path.empty() && path.transform(placement)) {
            shapes.push_back(std::move(path));
        }
    }
};

}  // namespace

TextArea::TextArea(const Path& shape, std::span<const Path> excluded, double padding,
                   const Budget& budget)
    : bounds_(tight_bounds(shape)), padding_(padding), budget_(&budget) {
    const auto add = [&](const Path& path) {
        Edges& edges = outlines_.emplace_back();
        for_each_polyline(path, 1e-4, [&](std::span<const PagePoint> points) {
            budget.keep(points.size() * sizeof(Edges::value_type));
            for (std::size_t i = 0; i < points.size(); ++i) {
                edges.emplace_back(points[i], points[(i + 1) % points.size()]);
            }
        });
    };
    add(shape);
    std::ranges::for_each(excluded, add);
}

// Finds what is inside along the middle of the band, and then takes away each stretch that an edge
// crosses within the band.
std::vector<Room> TextArea::rooms(double top, double bottom) const {
    const double rounding = (bottom - top) * 1e-6;
    top += rounding - padding_;
    bottom -= rounding - padding_;
    const double middle = (top + bottom) / 2;
    std::vector<Room> blocked;
    for (const Edges& edges : outlines_) {
        budget_->spend(40 + 4 * edges.size());
        // For the shape itself, it is what lies outside that is blocked.
        std::vector<double> crossings;
        if (&edges == outlines_.data()) {
            crossings = {bounds_.left - 1, bounds_.right + 1};
        }
        for (const auto& [from, to] : edges) {
            const auto [low, high] = std::minmax(from.y, to.y);
            if (high < top || low > bottom) {
                continue;
            }
            const double a = low == high ? from.x : x_at(std::max(low, top), from, to);
            const double b = low == high ? to.x : x_at(std::min(high, bottom), from, to);
            if (!std::isfinite(a - b)) {
                return {};
            }
            blocked.push_back({std::min(a, b), std::max(a, b)});
            if ((from.y > middle) != (to.y > middle)) {
                crossings.push_back(x_at(middle, from, to));
            }
        }
        std::ranges::sort(crossings);
        for (std::size_t i = 0; i + 1 < crossings.size(); i += 2) {
            blocked.push_back({crossings[i], crossings[i + 1]});
        }
    }
    budget_->spend(32 * blocked.size());
    std::ranges::sort(blocked, {}, &Room::left);
    std::vector<Room> rooms;
    double reached = bounds_.left;
    for (const Room& block : blocked) {
        if (block.left - reached > 2 * padding_ && block.left <= bounds_.right) {
            rooms.push_back({reached + padding_, block.left - padding_});
        }
        reached = std::max(reached, block.right);
    }
    return rooms;
}

std::vector<TextArea> read_text_areas(const Element& text, const Style& style,
                                      const LengthBasis& basis, const Affine& to_text,
                                      const Document& document, Cascade& cascade) {
    cascade.gather(text);
    const std::string inside = cascade.declared("shape-inside", style);
    const std::string subtract = cascade.declared("shape-subtract", style);
    const double padding =
        parse_length(cascade.declared("shape-padding", style), Axis::diagonal, basis).value_or(0);
    const bool is_flow_root = text.local_name() == "flowRoot";
    const AreaShapes shapes{basis, to_text, document, cascade};
    const std::vector<Path> excluded =
        is_flow_root ? shapes.in_children(text, "flowRegionExclude") : shapes.in_list(subtract);
    std::vector<TextArea> areas;
    for (const Path& shape :
         is_flow_root ? shapes.in_children(text, "flowRegion") : shapes.in_list(inside)) {
        areas.emplace_back(shape, excluded, std::max(padding, 0.0), document.budget());
    }
    return areas;
}

}  // namespace plotd::svg
