// The part of setting a text that wraps it: Inkscape's <flowRoot>, the properties shape-inside and
// inline-size, and labels in HTML.

#include <utility>

#include "plotd/clients/readers/svg/html_label.hpp"
#include "plotd/clients/readers/svg/text_setter.hpp"

namespace plotd::svg {
namespace {

LineExtent extent_in(const Style& style) {
    constexpr double ascent = 0.77;  // in ems, as in the common sans-serif fonts
    const double height = style.line_height.for_font(style.font_size);
    const double above =
        (height - style.font_size) / 2 + ascent * style.font_size + style.baseline_shift;
    return {above, height - above};
}

double share_before_line(const Style& style) {
    switch (style.text_align) {
    case TextSide::unset:
        return style.anchor();
    case TextSide::start:
    case TextSide::justify:
        return style.runs_leftwards ? 1 : 0;
    case TextSide::end:
        return style.runs_leftwards ? 0 : 1;
    case TextSide::centre:
        return 0.5;
    case TextSide::right:
        return 1;
    case TextSide::left:
        break;
    }
    return 0;
}

bool is_placed_span(const Element& element) {
    return element.tag == Tag::text_path ||
           (element.tag == Tag::span &&
            !(element.node.attribute("x").empty() && element.node.attribute("y").empty()));
}

}  // namespace

// Inkscape writes the lines of a wrapped text as spans too, for browsers. They are the lines that
// the author saw, in the author's font, so they are kept.
void TextSetter::find_frame() {
    Cascade& cascade = tools_.cascade;
    const bool is_flow_root = root_.local_name() == "flowRoot";
    if (root_.tag == Tag::foreign_object) {
        column_ = column_of_label(root_, style_, basis_, cascade);
    } else if (is_flow_root || style_.has_text_area) {
        cascade.gather(root_);
        const std::optional<double> width =
            parse_length(cascade.declared("inline-size", style_),
                         style_.is_vertical ? Axis::y : Axis::x, basis_);
        const Affine to_text = style_.is_vertical ? Affine::rotation(-90) : Affine{};
        std::vector<TextArea> areas =
            read_text_areas(root_, style_, basis_, to_text, tools_.document, cascade);
        if (!is_flow_root && std::ranges::any_of(root_.inner(), is_placed_span)) {
            has_own_lines_ = width > 0 || !areas.empty();
            ignores_anchor_ = !areas.empty();
        } else if (is_flow_root || !areas.empty()) {
            areas_ = std::move(areas);
        } else if (width > 0) {
            const LengthAttributes own{root_, basis_, tools_.warnings};
            const Position start = to_text * own.point("x", "y");
            const double left = start.x - style_.anchor() * *width;
            column_ = {.room = {left, left + *width},
                       .top = start.y,
                       .align = style_.anchor(),
                       .starts_on_baseline = true};
        }
    }
    paragraph_ = paragraph_of(style_);
}

TextSetter::Paragraph TextSetter::paragraph_of(const Style& style) const {
    Paragraph paragraph{extent_in(style),
                        {share_before_line(style), style.text_align == TextSide::justify}};
    // Since 0.92, which gives line heights as plain numbers, Inkscape lets no line be lower than
    // those of the whole text.
    if (areas_ && style_.line_height.kind != LineHeight::Kind::percentage) {
        paragraph.strut = paragraph.strut.united(extent_in(style_));
    }
    return paragraph;
}

// False for a child that any text may have.
bool TextSetter::gather_wrapped_child(const Element& child, const Style& parent,
                                      const LengthBasis& basis) {
    const std::string_view name = child.local_name();
    const bool is_html = root_.tag == Tag::foreign_object;
    const bool is_paragraph = name == "flowPara" || name == "flowRegionBreak";
    const bool is_block = is_html ? is_html_block(child) : is_paragraph || name == "flowDiv";
    const bool is_break = name == "br" || name == "flowLine";
    if (!is_html && !is_block && !is_break && name != "flowSpan") {
        return false;
    }
    const Style style = is_html ? html_style_of(child, parent, basis, tools_.cascade)
                                : tools_.cascade.style_of(child, parent, basis);
    if (!style.is_displayed) {
        return true;
    }
    const auto close_open_line = [&](const Style& of_line) {
        if (is_block && !characters_.empty() &&
            characters_.back().kind < FlowItem::Kind::line_end) {
            end_line(of_line);
        }
    };
    close_open_line(parent);
    const Paragraph outer = std::exchange(paragraph_, is_block ? paragraph_of(style) : paragraph_);
    gather(child, style, basis);
    if (is_paragraph || is_break) {
        end_line(style,
                 name == "flowRegionBreak" ? FlowItem::Kind::area_end : FlowItem::Kind::line_end);
    }
    close_open_line(style);
    paragraph_ = outer;
    return true;
}

// To the last run. A line may end after a space, a hyphen or an ideograph.
void TextSetter::add_words(std::string_view text, const Style& style, const char* where) {
    while (!text.empty()) {
        const auto* const stop = std::ranges::find_if(
            text, [](char c) { return c == ' ' || c == '\n' || c == '-' || starts_ideograph(c); });
        const auto letters = static_cast<std::size_t>(stop - text.begin());
        const std::size_t length = letters != 0 ? letters : (starts_ideograph(*stop) ? 3 : 1);
        const std::string_view piece = text.substr(0, length);
        text.remove_prefix(piece.size());
        if (piece == "\n") {
            characters_.push_back({{}, runs_.size() - 1, 0, nullptr, FlowItem::Kind::line_end});
            continue;
        }
        add_letters(piece, style, where);
        if (letters == 0 && style.wraps && !characters_.empty()) {
            characters_.back().kind = piece == " " ? FlowItem::Kind::space : FlowItem::Kind::hyphen;
        }
    }
}

void TextSetter::end_line(const Style& style, FlowItem::Kind kind) {
    start_run(style);
    characters_.push_back({{}, runs_.size() - 1, 0, nullptr, kind});
    is_after_space_ = true;
}

std::vector<FlowItem> TextSetter::flow(double squeeze, std::size_t& fitted) const {
    std::vector<FlowItem> items;
    items.reserve(characters_.size());
    for (const Character& character : characters_) {
        const Paragraph& paragraph = paragraphs_[character.run];
        items.push_back({character.kind, character.advance * squeeze,
                         paragraph.strut.united(extent_in(runs_[character.run].style)),
                         paragraph.align});
    }
    tools_.document.budget().spend(32 * items.size());
    fitted =
        column_ ? flow_into(*column_, items) : flow_into(*areas_, items, tools_.document.budget());
    return items;
}

// The font is seldom the author's. If the words do not fit their frame in this one, it is narrowed.
void TextSetter::lay_out_lines() {
    const auto first_left_out = [&](std::size_t fitted) {
        return std::find_if(characters_.begin() + static_cast<std::ptrdiff_t>(fitted),
                            characters_.end(),
                            [](const Character& each) { return !each.letter.path.empty(); });
    };
    std::vector<FlowItem> items;
    std::size_t fitted = 0;
    double squeeze = 1;
    for (const double trial : {1.0, 0.93, 0.86, 0.8, 0.74, 1.0}) {
        items = flow(squeeze = trial, fitted);
        if (first_left_out(fitted) == characters_.end()) {
            break;
        }
    }
    if (column_) {
        fitted = items.size();
    } else if (const auto lost = first_left_out(fitted); lost != characters_.end()) {
        warnings_for(runs_[lost->run].style)
            .add_loss("flowed text that does not fit its frame is left out", root_.where());
    }
    for (std::size_t first = 0, end = 0; first < fitted; first = end) {
        do {
            characters_[end].at = items[end].at;
            characters_[end].stretch = squeeze;
        } while (++end < fitted && items[end].at.y == items[first].at.y);
        draw(std::span(characters_).subspan(first, end - first));
    }
}

}  // namespace plotd::svg
