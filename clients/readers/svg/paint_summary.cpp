#include "plotd/clients/readers/svg/paint_summary.hpp"

#include <map>
#include <set>

#include "plotd/clients/readers/svg/palette.hpp"
#include "plotd/clients/readers/svg/pens.hpp"
#include "plotd/clients/readers/svg/scanner.hpp"
#include "plotd/protocol/geometry/colour_words.hpp"

namespace plotd::svg {
namespace {

// False only for separate straight lines. Many programs leave those with the default fill. The
// numbers are counted and not read, which errs towards too many.
bool may_have_area(const Element& shape) {
    if (shape.tag != Tag::path && shape.tag != Tag::polyline) {
        return shape.tag != Tag::line;
    }
    Scanner in(shape.node.attribute(shape.tag == Tag::path ? "d" : "points").value());
    if (in.at_end()) {
        return true;  // the data may be in a style
    }
    int numbers = 0;  // in the subpath
    while (!in.at_end()) {
        if (is_digit(in.peek()) || in.peek() == '.') {
            in.take_while(is_digit);
            in.take('.');
            in.take_while(is_digit);
            if (++numbers > 4) {
                return true;
            }
        } else if (const char c = in.take(); c == 'M' || c == 'm') {
            numbers = 0;
        } else if (c == 'H' || c == 'h' || c == 'V' || c == 'v') {
            numbers += 1;  // the coordinate that it leaves out
        }
    }
    return false;
}

// Their names and values, as one text.
void list_paint_attributes(const Element& element, std::string& list) {
    list.clear();
    for (auto attribute = element.node.first_attribute(); attribute;
         attribute = attribute.next_attribute()) {
        const std::string_view name = attribute.name();
        if (name.size() > 3 && (name == "style" || name == "color" || name == "display" ||
                                name == "visibility" || name.starts_with("fill") ||
                                name.starts_with("stroke") || name.starts_with("marker"))) {
            list.append(name).append(1, '\0').append(attribute.value()).append(1, '\0');
        }
    }
}

class PaintScanner {
public:
    PaintScanner(const Document& document, const StyleSheet& sheet, const ReadOptions& options)
        : document_(document),
          sheet_(sheet),
          fills_(options.fills_in_lines()),
          outlines_text_(options.values().find<std::string>("font") == "outline"),
          has_numbered_layers_(std::ranges::any_of(
              document.layers(), [](const Layer& layer) { return layer.name.pen.has_value(); })),
          cascade_(document, sheet, discarded_),
          palette_(document, sheet, discarded_),
          checks_layer_colours_(!options.by_colour() &&
                                std::ranges::any_of(document.layers(), [](const Layer& layer) {
                                    return !layer.is_plain_group && !layer.name.pen;
                                })) {}

    PaintSummary run() {
        visit(document_.root(), {}, {});
        return found_;
    }

private:
    struct Place {
        std::uint32_t layer = 0;  // the one that gives the pen
        bool is_copy = false;
    };

    bool is_done() const {
        return found_.may_hide && !found_.is_all_white && !has_numbered_layers_ &&
               (found_.mixes_colours || !checks_layer_colours_);
    }

    void visit(const Element& element, const Style& parent, Place place) {
        const Style style = cascade_.style_of(element, parent, {});
        fill_.reset();
        if (!style.is_displayed && element.tag != Tag::symbol) {
            return;
        }
        if (element.layer != 0 && !place.is_copy) {
            const LayerName& name = document_.layers()[element.layer - 1].name;
            if (name.is_never_plotted) {
                return;
            }
            place.layer = place.layer == 0 || name.pen ? element.layer : place.layer;
        }
        if (element.tag == Tag::use) {
            visit_copy(element, style, place);
        } else if (is_shape(element.tag)) {
            note_shape(element, style, place);
        } else {
            if (element.tag == Tag::text || element.tag == Tag::span) {
                note_text(element, style, place);
            }
            found_.may_hide |= element.tag == Tag::foreign_object;  // by a label's background
            found_.is_all_white &= element.tag != Tag::foreign_object;
            visit_children(element, style, place);
        }
    }

    // Of a run of shapes with the same paint, only the first has its style worked out.
    void visit_children(const Element& element, const Style& style, Place place) {
        const Element* previous = nullptr;
        std::string previous_paint;
        std::string paint;
        for (const Element* child = element.first_child(); child != element.after() && !is_done();
             child = child->after()) {
            if (!is_rendered(child->tag) && child->tag != Tag::span &&
                child->tag != Tag::text_path) {
                continue;
            }
            list_paint_attributes(*child, paint);
            if (previous != nullptr && is_shape(child->tag) && previous->tag == child->tag &&
                paint == previous_paint &&
                sheet_.declarations(*previous).data() == sheet_.declarations(*child).data()) {
                note_area(*child, place);
            } else {
                visit(*child, style, place);
                previous = child;
                previous_paint = paint;
            }
        }
    }

    // Each target is looked at once for each paint that it inherits, so cycles end.
    void visit_copy(const Element& use, const Style& style, Place place) {
        const auto code_of = [&](const Paint& paint) {
            const std::optional<CssColour> colour = palette_.colour_of(paint, 1, style);
            return colour ? std::optional(colour->colour.rgb) : std::nullopt;
        };
        const Element* const target = document_.find(document_.href(use));
        if (target != nullptr &&
            copies_.emplace(target, place.layer, code_of(style.fill), code_of(style.stroke))
                .second) {
            document_.budget().spend(target->descendants + 1);
            visit(*target, style, {place.layer, true});
        }
    }

    void note_shape(const Element& shape, const Style& style, Place place) {
        if (!style.is_visible) {
            return;
        }
        const std::optional<CssColour> stroke = palette_.colour_of(
            style.stroke, style.stroke_width > 0 ? style.stroke_opacity : 0, style);
        const std::optional<CssColour> fill =
            palette_.colour_of(style.fill, style.fill_opacity, style);
        const bool has_parts = style.start_marker != nullptr || style.mid_marker != nullptr ||
                               style.end_marker != nullptr || style.fill.server != nullptr;
        found_.may_hide |= has_parts;
        found_.is_all_white &= !has_parts;
        fill_ = fill;
        note_area(shape, place);
        if (stroke) {
            note_colour(stroke->colour, place);
        }
        const bool is_outlined_by_stroke =
            fills_ == FillMode::outline && stroke && !look_alike(stroke->colour, white);
        if (!fill || !may_have_area(shape)) {
            return;
        }
        if (fills_ != FillMode::none && !is_outlined_by_stroke &&
            !look_alike(fill->colour, white)) {
            note_colour(fill->colour, place);
        } else {
            note_look(fill->colour, place);
        }
    }

    void note_area(const Element& shape, Place place) {
        if (fill_ && may_have_area(shape)) {
            found_.may_hide |= has_drawn_ || place.is_copy;
            found_.is_all_white &= look_alike(fill_->colour, white);
        }
        has_drawn_ = true;
    }

    void note_text(const Element& text, const Style& style, Place place) {
        if (!style.is_visible || text.node.text().empty()) {
            return;
        }
        found_.may_hide |= outlines_text_;
        has_drawn_ = true;
        const std::optional<CssColour> fill =
            palette_.colour_of(style.fill, style.fill_opacity, style);
        if (const std::optional<CssColour> ink =
                fill ? fill : palette_.colour_of(style.stroke, style.stroke_opacity, style)) {
            note_colour(ink->colour, place);
        }
    }

    void note_colour(Colour colour, Place place) {
        found_.is_all_white &= look_alike(colour, white);
        if (checks_layer_colours_ &&
            (place.layer == 0 || !document_.layers()[place.layer - 1].name.pen)) {
            found_.mixes_colours |=
                !is_same_ink(first_colours_.try_emplace(place.layer, colour).first->second, colour);
        }
        note_look(colour, place);
    }

    void note_look(Colour colour, Place place) {
        if (place.layer != 0 && document_.layers()[place.layer - 1].name.pen) {
            auto& [darkest, palest] = found_.layer_colours[place.layer];
            darkest = std::ranges::min(darkest, colour, {}, luminance_of);
            palest = std::ranges::max(palest, colour, {}, luminance_of);
        } else if (checks_layer_colours_ && !look_alike(colour, white)) {
            found_.looks_mix_colours |=
                found_.mixes_colours ||
                !is_same_ink(first_looks_.try_emplace(place.layer, colour).first->second, colour);
        }
    }

    using Copy = std::tuple<const Element*, std::uint32_t, std::optional<std::uint32_t>,
                            std::optional<std::uint32_t>>;

    const Document& document_;
    const StyleSheet& sheet_;
    FillMode fills_;
    bool outlines_text_;
    bool has_numbered_layers_;
    Warnings discarded_;
    Cascade cascade_;
    Palette palette_;
    bool checks_layer_colours_;
    PaintSummary found_;
    bool has_drawn_ = false;
    std::optional<CssColour> fill_;  // of the element whose style was worked out last
    std::map<std::uint32_t, Colour> first_colours_;  // by layer
    std::map<std::uint32_t, Colour> first_looks_;
    std::set<Copy> copies_;
};

}  // namespace

PaintSummary summarise_paint(const Document& document, const StyleSheet& sheet,
                             const ReadOptions& options) {
    return PaintScanner(document, sheet, options).run();
}

}  // namespace plotd::svg
