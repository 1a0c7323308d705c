#include "plotd/drivers/svg/areas.hpp"

#include <fmt/format.h>

#include "plotd/drivers/svg/markup.hpp"
#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::svg_recorder {
namespace {

constexpr std::size_t most_regions_remembered = 4096;

// From the rule's attribute to the end of the element.
void append_outline(std::string& text, std::string_view rule_key, const Polygon& polygon) {
    text += fmt::format(R"( {}="{}" d=")", rule_key,
                        polygon.rule == FillRule::evenodd ? "evenodd" : "nonzero");
    for (std::size_t ring = 0; ring < polygon.rings.size(); ++ring) {
        char prefix = 'M';
        for (const PagePoint point : polygon.rings[ring]) {
            append_point(text, prefix, point);
            prefix = prefix == 'M' ? 'L' : ' ';
        }
        text += 'Z';
    }
    text += "\"/>\n";
}

}  // namespace

void AreaWriter::append(std::string& text, const Fill& fill) {
    const std::string colour = to_string(fill.tone());
    flattened_ += !fill.paint.is_one_colour() || fill.paint.pattern != solid_pattern ? 1 : 0;
    const Wrapping wrapping = wrap(text, fill.clip);

    // Viewers leave a pale seam between two faces, unless each is a little too large.
    const bool is_face = fill.paint.is_face;
    text += fmt::format(R"({}<path fill="{}" stroke="{}"{})", wrapping.start, colour,
                        is_face ? colour : "none", is_face ? R"( stroke-width="0.1")" : "");
    append_outline(text, "fill-rule", fill.polygon);
    text += wrapping.end;
}

AreaWriter::Wrapping AreaWriter::wrap(std::string& text, const Clip& region) {
    Wrapping wrapping;
    if (!region) {
        return wrapping;
    }
    for (const Clip& layer : region->kind() == Region::Kind::all_of ? std::span(region->members())
                                                                    : std::span(&region, 1)) {
        const bool is_polygon = layer->kind() == Region::Kind::polygon;
        wrapping.start += fmt::format("<g {}=\"url(#clip{})\">", is_polygon ? "clip-path" : "mask",
                                      define(text, layer));
        wrapping.end += "</g>";
    }
    return wrapping;
}

// librsvg does not combine clip paths as SVG says, but all viewers agree on masks. Both kinds
// must stay visible when the frame that they are defined in is hidden.
std::size_t AreaWriter::define(std::string& text, const Clip& region) {
    if (const auto known = defined_.find(region); known != defined_.end()) {
        return known->second;
    }
    if (region->kind() == Region::Kind::polygon) {
        text += fmt::format(R"(<clipPath id="clip{}" visibility="visible"><path)", ++regions_);
        append_outline(text, "clip-rule", region->polygon());
        text += "</clipPath>\n";
    } else {
        const std::string size = fmt::format(R"(x="0" y="0" width="{}" height="{}")",
                                             decimal(page_.width), decimal(page_.height));
        std::string content;
        for (const Clip& part : region->kind() == Region::Kind::any_of
                                    ? std::span(region->members())
                                    : std::span(&region, 1)) {
            const Wrapping wrapping = wrap(text, part);
            content += fmt::format(R"({}<rect {} fill="#ffffff" stroke="none"/>{})", wrapping.start,
                                   size, wrapping.end);
        }
        text += fmt::format(
            "<mask id=\"clip{}\" visibility=\"visible\" maskUnits=\"userSpaceOnUse\" "
            "{}>{}</mask>\n",
            ++regions_, size, content);
    }
    if (defined_.size() >= most_regions_remembered) {
        defined_.clear();
    }
    return defined_[region] = regions_;
}

std::vector<std::string> AreaWriter::warnings() const {
    if (flattened_ == 0) {
        return {};
    }
    return {fmt::format("{} with a pattern, a texture or vertex colours came out in one tone",
                        counted(flattened_, "fill"))};
}

}  // namespace plotd::svg_recorder
