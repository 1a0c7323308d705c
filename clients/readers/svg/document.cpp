#include "plotd/clients/readers/svg/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <utility>

#include "plotd/clients/readers/svg/variables.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

enum class Namespace { none, foreign, svg, xlink, inkscape };

Namespace namespace_named(std::string_view uri) {
    if (uri == "http://www.w3.org/2000/svg") {
        return Namespace::svg;
    }
    if (uri == "http://www.w3.org/1999/xlink") {
        return Namespace::xlink;
    }
    if (uri == "http://www.inkscape.org/namespaces/inkscape") {
        return Namespace::inkscape;
    }
    return uri.empty() ? Namespace::none : Namespace::foreign;
}

struct QualifiedName {
    std::string_view prefix;
    std::string_view local;
};

QualifiedName split_name(std::string_view name) {
    const std::size_t colon = name.find(':');
    if (colon == std::string_view::npos) {
        return {{}, name};
    }
    return {name.substr(0, colon), name.substr(colon + 1)};
}

Tag tag_named(std::string_view name) {
    // The commonest come first.
    static constexpr std::array<std::pair<std::string_view, Tag>, 38> tags{{
        {"path", Tag::path},
        {"line", Tag::line},
        {"polyline", Tag::polyline},
        {"polygon", Tag::polygon},
        {"g", Tag::group},
        {"circle", Tag::circle},
        {"rect", Tag::rect},
        {"ellipse", Tag::ellipse},
        {"use", Tag::use},
        {"a", Tag::group},
        {"svg", Tag::svg},
        {"switch", Tag::switch_group},
        {"symbol", Tag::symbol},
        {"text", Tag::text},
        {"tspan", Tag::span},
        {"altGlyph", Tag::span},
        {"flowDiv", Tag::span},
        {"flowPara", Tag::span},
        {"flowSpan", Tag::span},
        {"clipPath", Tag::clip_path},
        {"mask", Tag::mask},
        {"textPath", Tag::text_path},
        {"marker", Tag::marker},
        {"flowRoot", Tag::text},
        {"image", Tag::image},
        {"foreignObject", Tag::foreign_object},
        {"style", Tag::style},
        {"linearGradient", Tag::gradient},
        {"radialGradient", Tag::gradient},
        {"meshgradient", Tag::gradient},
        {"stop", Tag::stop},
        {"pattern", Tag::pattern},
        {"animate", Tag::animation},
        {"animateMotion", Tag::animation},
        {"animateTransform", Tag::animation},
        {"animateColor", Tag::animation},
        {"set", Tag::animation},
        {"script", Tag::animation},
    }};
    for (const auto& [spelling, tag] : tags) {
        if (spelling == name) {
            return tag;
        }
    }
    return Tag::other;
}

// A quick test by hash: false means that all names differ, so they need not be sorted.
bool may_repeat(std::span<const std::string_view> names) {
    std::bitset<256> seen;
    for (const std::string_view name : names) {
        std::uint8_t hash = 0;
        for (const char c : name) {
            hash = static_cast<std::uint8_t>(31 * hash + c);
        }
        if (seen[hash]) {
            return true;
        }
        seen[hash] = true;
    }
    return false;
}

void parse(pugi::xml_document& xml, Source& source) {
    // Line ends stay as they are, so that a place within a value tells its line.
    // Blanks between elements are kept only where they may part two words.
    // Comments tell which program wrote the file.
    const std::span<char> text = source.text();
    const bool has_spans =
        std::ranges::any_of(std::array{"tspan", "Span", "Object"}, [&](auto word) {
            return std::as_const(source).text().find(word) != std::string_view::npos;
        });
    const unsigned options = pugi::parse_cdata | pugi::parse_escapes | pugi::parse_pi |
                             pugi::parse_comments | (has_spans ? pugi::parse_ws_pcdata : 0);
    const std::size_t last_tag_end = std::string_view(text.data(), text.size()).rfind('>');
    const pugi::xml_parse_result result =
        xml.load_buffer_inplace(text.data(), text.size(), options, pugi::encoding_utf8);
    if (result.status == pugi::status_no_document_element) {
        source.fail(source.at(0), "this is not an SVG file: it has no <svg> element");
    }
    if (!result) {
        const std::size_t offset = std::min<std::size_t>(result.offset, text.size());
        const bool is_cut = last_tag_end == std::string_view::npos || offset >= last_tag_end;
        source.fail(source.at(offset),
                    fmt::format("{}: {}", is_cut ? "the file is cut short" : "malformed XML",
                                lowercase(result.description())));
    }
}

}  // namespace

std::string_view Element::local_name() const {
    return split_name(node.name()).local;
}

std::string_view Element::attribute(const char* name) const {
    return trim(node.attribute(name).value());
}

const Element* Element::find_within(std::string_view name) const {
    const auto found = std::ranges::find(inner(), name, &Element::local_name);
    return found == inner().end() ? nullptr : &*found;
}

class Document::Builder {
public:
    Builder(Document& document, Warnings& warnings)
        : document_(document), source_(document.source()), warnings_(warnings) {
        // Files that were written by a script often use these without declaring them.
        scopes_["xlink"] = {Namespace::xlink};
        scopes_["inkscape"] = {Namespace::inkscape};
    }

    void add(pugi::xml_node node, std::size_t parent, std::size_t depth) {
        std::vector<Element>& elements = document_.elements_;
        check_limits(node, depth);
        const std::size_t outer_bindings = bound_.size();
        const bool has_prefixes = read_attribute_names(node);
        const std::size_t index = elements.size();
        elements.push_back({.node = node,
                            .parent_distance = static_cast<std::uint32_t>(index - parent),
                            .tag = tag_of(node, depth)});
        read_links(elements.back(), has_prefixes);
        document_.tags_.set(static_cast<std::size_t>(elements.back().tag));
        document_.has_flowed_text_ |=
            elements.back().tag == Tag::text && elements.back().local_name() == "flowRoot";
        if (elements.back().tag == Tag::animation) {
            warnings_.add("animations and scripts are not run", node.name());
        }
        for (const pugi::xml_node child : node.children()) {
            if (child.type() == pugi::node_element) {
                add(child, index, depth + 1);
            }
        }
        elements[index].descendants = static_cast<std::uint32_t>(elements.size() - index - 1);
        for (; bound_.size() > outer_bindings; bound_.pop_back()) {
            bound_.back()->pop_back();
        }
    }

private:
    void check_limits(pugi::xml_node node, std::size_t depth) const {
        if (depth > max_svg_nesting) {
            source_.fail(node.name(),
                         fmt::format("elements pass the SVG nesting limit of {}", max_svg_nesting));
        }
        if (document_.elements_.size() >= max_svg_elements) {
            source_.fail(node.name(), fmt::format("the file passes the SVG element limit of {}",
                                                  max_svg_elements));
        }
    }

    // Binds the namespaces that the element declares. True if any other attribute has a prefix.
    bool read_attribute_names(pugi::xml_node node) {
        bool has_prefixes = false;
        names_.clear();
        for (auto attribute = node.first_attribute(); attribute;
             attribute = attribute.next_attribute()) {
            const std::string_view name = names_.emplace_back(attribute.name());
            if (name == "xmlns" || name.starts_with("xmlns:")) {
                bound_.push_back(name == "xmlns" ? &defaults_ : &scopes_[split_name(name).local]);
                bound_.back()->push_back(namespace_named(attribute.value()));
            } else {
                has_prefixes = has_prefixes || std::ranges::find(name, ':') != name.end();
            }
        }
        if (may_repeat(names_)) {
            std::ranges::sort(names_);
            if (const auto twice = std::ranges::adjacent_find(names_); twice != names_.end()) {
                source_.fail(node.name(), fmt::format("malformed XML: the attribute {} is repeated",
                                                      quote(*twice)));
            }
        }
        return has_prefixes;
    }

    Namespace namespace_of(std::string_view prefix) const {
        if (prefix.empty()) {
            return defaults_.back();
        }
        const auto found = scopes_.find(prefix);
        return found == scopes_.end() || found->second.empty() ? Namespace::foreign
                                                               : found->second.back();
    }

    Tag tag_of(pugi::xml_node node, std::size_t depth) {
        const QualifiedName name = split_name(node.name());
        const Namespace space = namespace_of(name.prefix);
        if (depth == 1) {
            lacks_namespace_ = space == Namespace::none;
        }
        const bool is_svg =
            space == Namespace::svg || (space == Namespace::none && lacks_namespace_);
        return is_svg ? tag_named(name.local) : Tag::other;
    }

    pugi::xml_attribute attribute_in(Namespace space, std::string_view local,
                                     pugi::xml_node node) const {
        return node.find_attribute([&](pugi::xml_attribute attribute) {
            const QualifiedName name = split_name(attribute.name());
            return name.local == local && !name.prefix.empty() &&
                   namespace_of(name.prefix) == space;
        });
    }

    // The attributes that depend on the prefixes in force here.
    void read_links(Element& element, bool has_prefixes) {
        const pugi::xml_node node = element.node;
        if (element.tag == Tag::use || element.tag == Tag::gradient ||
            element.tag == Tag::pattern || element.tag == Tag::text_path ||
            element.tag == Tag::image) {
            const pugi::xml_attribute plain = node.attribute("href");
            document_.hrefs_[document_.index_of(element)] =
                trim((plain ? plain : attribute_in(Namespace::xlink, "href", node)).value());
        }
        if (element.tag == Tag::group && has_prefixes &&
            trim(attribute_in(Namespace::inkscape, "groupmode", node).value()) == "layer") {
            const pugi::xml_attribute label = attribute_in(Namespace::inkscape, "label", node);
            document_.layers_.push_back({trim(label.value()), node.attribute("id").value(),
                                         node.name(), LayerName::read(trim(label.value()))});
            element.layer = static_cast<std::uint32_t>(document_.layers_.size());
        } else if (element.tag == Tag::group &&
                   std::string_view(node.first_attribute().name()) == "plotd-layer") {
            // The PDF reader writes these. A page goes in and out of its layers many times.
            const std::string_view label = node.first_attribute().value();
            std::uint32_t& layer = layers_by_label_[label];
            if (layer == 0) {
                document_.layers_.push_back({.label = label, .where = node.name()});
                layer = static_cast<std::uint32_t>(document_.layers_.size());
            }
            element.layer = layer;
        }
    }

    Document& document_;
    const Source& source_;
    Warnings& warnings_;
    std::vector<Namespace> defaults_{Namespace::none};
    std::unordered_map<std::string_view, std::vector<Namespace>> scopes_;
    std::vector<std::vector<Namespace>*> bound_;  // the stacks that the open elements added to
    std::vector<std::string_view> names_;
    std::unordered_map<std::string_view, std::uint32_t> layers_by_label_;
    bool lacks_namespace_ = false;
};

Document::Document(Source& source, Warnings& warnings) : source_(source) {
    for (const std::size_t offset : source.external_references()) {
        warnings.add(external_file, source.at(offset));
    }
    has_variables_ = has_variable(std::as_const(source).text());
    parse(xml_, source);
    for (const pugi::xml_node node : xml_.children()) {
        if (node.type() == pugi::node_pi && std::string_view(node.name()) == "xml-stylesheet") {
            warnings.add(external_file, node.name());
            links_style_sheet_ = true;
        } else if (node.type() == pugi::node_element) {
            if (!elements_.empty()) {
                source.fail(node.name(), "malformed XML: an element follows the end of the root");
            }
            Builder(*this, warnings).add(node, 0, 1);
        }
    }
    if (root().tag != Tag::svg) {
        source.fail(root().where(),
                    root().local_name() == "svg"
                        ? "<svg> is not in the namespace http://www.w3.org/2000/svg"
                        : fmt::format("this is not an SVG file: its root element is {}",
                                      quote(root().node.name())));
    }
    if (layers_.empty()) {
        take_groups_as_layers();
    }
}

// Many programs wrap the whole drawing in one group. The groups in that are then the top level.
void Document::take_groups_as_layers() {
    const auto groups_in = [&](const Element& parent) {
        std::vector<std::size_t> groups;
        for (const Element* child = parent.first_child(); child != parent.after();
             child = child->after()) {
            if (child->tag == Tag::group) {
                groups.push_back(index_of(*child));
            }
        }
        return groups;
    };
    std::vector<std::size_t> groups = groups_in(root());
    if (groups.size() == 1 && groups_in(elements_[groups.front()]).size() > 1) {
        groups = groups_in(elements_[groups.front()]);
    }
    for (const std::size_t index : groups) {
        const pugi::xml_node node = elements_[index].node;
        const std::string_view id = node.attribute("id").value();
        std::string_view label = trim(node.attribute("data-name").value());
        label = label.empty() ? trim(node.attribute("inkscape:label").value()) : label;
        layers_.push_back({label.empty() ? id : label,
                           id,
                           node.name(),
                           {.pen = LayerName::read(label).pen},
                           true});
        elements_[index].layer = static_cast<std::uint32_t>(layers_.size());
    }
}

std::string_view Document::href(const Element& element) const {
    const auto found = hrefs_.find(index_of(element));
    return found == hrefs_.end() ? std::string_view() : found->second;
}

const Element* Document::find(std::string_view reference) const {
    if (!reference.starts_with('#')) {
        return nullptr;
    }
    if (!has_ids_) {
        has_ids_ = true;
        for (const Element& element : elements_) {
            if (const pugi::xml_attribute id = element.node.attribute("id")) {
                ids_.try_emplace(id.value(), &element);
            }
        }
    }
    const auto found = ids_.find(reference.substr(1));
    return found == ids_.end() ? nullptr : found->second;
}

}  // namespace plotd::svg
