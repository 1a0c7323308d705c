// The parsed XML as an array of elements, with namespaces and references resolved.
#pragma once

#include <bitset>
#include <cstdint>
#include <pugixml.hpp>
#include <span>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "plotd/clients/readers/svg/layer_names.hpp"
#include "plotd/clients/readers/svg/source.hpp"

namespace plotd::svg {

enum class Tag : std::uint8_t {
    other,  // shows nothing by itself: <defs>, <title>, a foreign or unknown element
    svg,
    group,  // <g> and <a>
    switch_group,
    symbol,
    use,
    path,
    line,
    polyline,
    polygon,
    rect,
    circle,
    ellipse,
    text,
    image,
    foreign_object,
    span,  // <tspan>, and the parts of a <flowRoot>
    text_path,
    clip_path,
    mask,
    marker,
    style,
    gradient,
    stop,
    pattern,
    animation,
};

inline bool is_container(Tag tag) {
    return tag >= Tag::svg && tag <= Tag::symbol;
}

inline bool is_shape(Tag tag) {
    return tag >= Tag::path && tag <= Tag::ellipse;
}

// Whether it can show something where it stands.
inline bool is_rendered(Tag tag) {
    return tag >= Tag::svg && tag <= Tag::foreign_object && tag != Tag::symbol;
}

struct Element {
    pugi::xml_node node;
    std::uint32_t parent_distance = 0;  // 0 for the root
    std::uint32_t descendants = 0;      // they follow it in the array
    std::uint32_t layer = 0;            // if it is one, its place among the layers, from 1
    Tag tag = Tag::other;

    const char* where() const { return node.name(); }
    std::string_view local_name() const;

    // Without the blanks around it. Empty if there is no such attribute.
    std::string_view attribute(const char* name) const;
    const Element* parent() const {
        return parent_distance == 0 ? nullptr : this - parent_distance;
    }
    // The children are `for (child = first_child(); child != after(); child = child->after())`.
    const Element* first_child() const { return this + 1; }
    const Element* after() const { return this + 1 + descendants; }
    std::span<const Element> inner() const { return {first_child(), after()}; }  // at any depth

    // The first descendant with this local name, or null.
    const Element* find_within(std::string_view name) const;
};

// A group with inkscape:groupmode="layer"; or, in a file without those, a top-level group.
struct Layer {
    std::string_view label;
    std::string_view id;
    const char* where = nullptr;
    LayerName name;
    bool is_plain_group = false;  // it can be chosen, but has no pen of its own
};

class Document {
public:
    // Throws Error unless the source is well-formed SVG within the nesting limit.
    Document(Source& source, Warnings& warnings);

    const Source& source() const { return source_; }
    const Budget& budget() const { return source_.budget(); }
    const Element& root() const { return elements_.front(); }
    std::span<const Element> elements() const { return elements_; }
    std::size_t index_of(const Element& element) const { return &element - elements_.data(); }
    std::span<const Layer> layers() const { return layers_; }
    bool links_style_sheet() const { return links_style_sheet_; }
    bool has_variables() const { return has_variables_; }
    bool has_flowed_text() const { return has_flowed_text_; }
    bool has(Tag tag) const { return tags_[static_cast<std::size_t>(tag)]; }

    // An element's href or xlink:href, or nothing.
    std::string_view href(const Element& element) const;

    // The first element that "#id" names, or null. Any other reference gives null too.
    const Element* find(std::string_view reference) const;

    // A pattern or a gradient takes what it lacks from the one that it refers to.
    template <class Has>
    const Element& first_that(const Element& server, Has has) const {
        constexpr int longest_chain = 16;
        const Element* link = &server;
        for (int i = 0; i < longest_chain && link != nullptr && link->tag == server.tag; ++i) {
            if (has(*link)) {
                return *link;
            }
            link = find(href(*link));
        }
        return server;
    }

    // The one of them that gives this attribute.
    const Element& owner_of(const char* attribute, const Element& server) const {
        return first_that(
            server, [&](const Element& link) { return !link.node.attribute(attribute).empty(); });
    }

private:
    class Builder;

    void take_groups_as_layers();

    const Source& source_;
    pugi::xml_document xml_;
    std::vector<Element> elements_;
    std::vector<Layer> layers_;
    bool links_style_sheet_ = false;
    bool has_variables_ = false;
    bool has_flowed_text_ = false;
    std::bitset<256> tags_;
    std::unordered_map<std::size_t, std::string_view> hrefs_;
    mutable std::unordered_map<std::string_view, const Element*> ids_;
    mutable bool has_ids_ = false;  // they are indexed on demand: most drawings refer to none
};

}  // namespace plotd::svg
