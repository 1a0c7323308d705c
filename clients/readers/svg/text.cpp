#include "plotd/clients/readers/svg/text.hpp"

#include <utility>

#include "plotd/clients/readers/svg/scanner.hpp"
#include "plotd/clients/readers/svg/text_setter.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

// In ems.
constexpr double italic_slant = 0.2;
constexpr double decoration_width = 0.05;
constexpr std::array<std::pair<unsigned, double>, 3> decoration_depths{
    {{Style::underline, 0.12}, {Style::overline, -0.85}, {Style::line_through, -0.28}}};

}  // namespace

std::vector<TextRun> TextSetter::set() {
    find_frame();
    gather(root_, style_, basis_);
    if (is_wrapped()) {
        lay_out_lines();
    } else {
        lay_out_chunks();
    }
    for (TextRun& run : runs_) {
        if (style_.is_vertical) {
            run.path.transform(Affine::rotation(90));
        }
    }
    return std::move(runs_);
}

void TextSetter::gather(const Element& element, const Style& style, LengthBasis basis) {
    basis = style.basis_within(basis);
    const std::size_t first = characters_.size();
    const Element* child = element.first_child();
    for (const pugi::xml_node node : element.node.children()) {
        if (node.type() == pugi::node_pcdata || node.type() == pugi::node_cdata) {
            // Blanks between paragraphs only lay out the file.
            const bool holds_paragraphs =
                element.local_name() == "flowRoot" || element.local_name() == "flowDiv";
            if (!holds_paragraphs || !trim(node.value()).empty()) {
                add(node.value(), style, element.where());
            }
        } else if (node.type() == pugi::node_element) {
            gather_child(*std::exchange(child, child->after()), style, basis);
        }
    }
    if (element.tag == Tag::text && is_after_space_ && !characters_.empty()) {
        characters_.pop_back();
    }
    // Each element goes over all the characters within it.
    tools_.document.budget().spend(4 * (std::max(first, characters_.size()) - first));
    if (is_wrapped()) {
        return;
    }
    read_places(element, first, basis);
    if (const auto length =
            LengthAttributes{element, basis, tools_.warnings}.find_size("textLength", Axis::x)) {
        stretch(first, *length, element.attribute("lengthAdjust") == "spacingAndGlyphs");
    }
}

// A chunk starts at each character that has a position of its own, and is anchored as a whole.
void TextSetter::lay_out_chunks() {
    Position pen;
    for (std::size_t first = 0, end = 0; first < characters_.size(); first = end) {
        const Character& head = characters_[first];
        const bool enters_path =
            head.path != nullptr && (first == 0 || characters_[first - 1].path != head.path);
        pen = enters_path
                  ? Position{head.path->start_offset, 0}
                  : Position{head.places[0].value_or(pen.x), head.places[1].value_or(pen.y)};
        const double start = pen.x;
        do {
            Character& character = characters_[end++];
            character.at =
                pen + Position{character.places[2].value_or(0), character.places[3].value_or(0)};
            pen = character.at + Position{character.advance, 0};
        } while (end < characters_.size() && !characters_[end].places[0] &&
                 !characters_[end].places[1] && characters_[end].path == head.path);
        const std::span<Character> chunk = std::span(characters_).subspan(first, end - first);
        const bool hangs = has_own_lines_ && chunk.back().letter.path.empty();
        const double anchor = runs_[head.run].style.anchor();
        const double shift =
            ignores_anchor_ ? 0 : (start - (hangs ? chunk.back().at.x : pen.x)) * anchor;
        for (Character& character : chunk) {
            character.at.x += shift;
        }
        draw(chunk);
    }
}

void TextSetter::draw(std::span<Character> line) {
    for (Character& character : line) {
        draw_letter(character);
    }
    decorate(line);
}

// An inner element's positions override an outer one's. The last angle of a list applies to all
// further characters.
void TextSetter::read_places(const Element& element, std::size_t first, const LengthBasis& basis) {
    constexpr std::array names{"x", "y", "dx", "dy", "rotate"};
    for (std::size_t kind = 0; kind < names.size(); ++kind) {
        const std::string list =
            Variables::substitute(element.node.attribute(names[kind]).value(), basis.variables)
                .value_or("");
        Scanner in(list);
        std::optional<double> value;
        for (std::size_t i = first;
             i < characters_.size() && (!in.finish() || (kind == 4 && value));
             ++i, in.skip_separator()) {
            value = in.at_end() ? value : scan_length(in, kind % 2 == 0 ? Axis::x : Axis::y, basis);
            // In vertical text, y runs along the line, and x against the frame's y.
            const bool is_turned = style_.is_vertical && kind < 4;
            std::optional<double>& slot = characters_[i].places[is_turned ? kind ^ 1 : kind];
            if (value && !slot) {
                slot = is_turned && kind % 2 == 0 ? -*value : *value;
            }
        }
    }
}

void TextSetter::stretch(std::size_t first, double length, bool stretches_letters) {
    const std::span<Character> part =
        std::span(characters_).subspan(std::min(first, characters_.size()));
    double natural = 0;
    for (const Character& character : part) {
        natural += character.advance;
    }
    for (Character& character : part) {
        if (stretches_letters && natural > 0) {
            character.stretch *= length / natural;
            character.advance *= length / natural;
        } else if (&character != &part.back()) {
            character.advance += (length - natural) / static_cast<double>(part.size() - 1);
        }
    }
}

void TextSetter::gather_child(const Element& child, const Style& parent, const LengthBasis& basis) {
    if (is_wrapped() && gather_wrapped_child(child, parent, basis)) {
        return;
    }
    if (child.tag == Tag::span || child.tag == Tag::group || child.tag == Tag::text_path) {
        const TextPath* const outer = path_;
        if (child.tag == Tag::text_path) {
            path_ = &paths_.emplace_back(tools_.paths.read(child, basis, tools_.warnings));
        }
        if (const Style style = tools_.cascade.style_of(child, parent, basis); style.is_displayed) {
            gather(child, style, basis);
        }
        path_ = outer;
    } else if (child.local_name() == "tref") {
        warnings_for(tools_.cascade.style_of(child, parent, basis))
            .add_loss("text that <tref> takes from elsewhere is left out", child.where());
    }
}

// Warnings about invisible text are discarded.
Warnings& TextSetter::warnings_for(const Style& style) {
    const auto paints = [](const Paint& paint) {
        return paint.kind != Paint::Kind::none || paint.server != nullptr;
    };
    const bool shows =
        style.is_displayed && style.is_visible && (paints(style.fill) || paints(style.stroke));
    return shows ? tools_.warnings : discarded_;
}

void TextSetter::add(std::string_view text, const Style& style, const char* where) {
    std::string shown;
    for (const char byte : text) {
        const bool is_blank = is_space(byte);
        if (is_wrapped() && style.keeps_newlines && (byte == '\n' || byte == '\r')) {
            shown += byte == '\n' ? "\n" : "";
            is_after_space_ = !style.keeps_spaces;
        } else if (!is_blank || style.keeps_spaces ||
                   (!is_after_space_ && !(characters_.empty() && shown.empty()))) {
            shown += is_blank ? ' ' : byte;
            is_after_space_ = is_blank && !style.keeps_spaces;
        }
    }
    if (shown.size() > max_text_bytes || characters_.size() > max_text_bytes) {
        is_after_space_ = false;
        return warnings_for(style).add_loss(
            "text beyond the limit of 65,536 bytes in one element is left out", where);
    }
    if (style_.is_vertical && (style.is_upright || std::ranges::any_of(shown, starts_ideograph))) {
        warnings_for(style).add_loss("upright letters in vertical text are drawn on their side",
                                     where);
    }
    tools_.document.budget().spend(64 * shown.size());
    start_run(style);
    if (is_wrapped()) {
        add_words(shown, style, where);
    } else {
        add_letters(shown, style, where);
    }
}

void TextSetter::start_run(const Style& style) {
    tools_.document.budget().spend(sizeof(TextRun));
    runs_.push_back({style});
    paragraphs_.push_back(paragraph_);
}

// To the last run.
void TextSetter::add_letters(std::string_view text, const Style& style, const char* where) {
    for (Letter& letter : tools_.typeface.letters_of(text, style, warnings_for(style), where)) {
        const double advance = letter.advance * style.font_size + style.letter_spacing +
                               (letter.path.empty() ? style.word_spacing : 0);
        characters_.push_back({std::move(letter), runs_.size() - 1, advance, path_});
    }
}

// From ems at the start of its baseline. Nothing if it has run off its path.
std::optional<Affine> TextSetter::place_of(const Character& character) const {
    const Style& style = runs_[character.run].style;
    const double middle = character.letter.advance * style.font_size * character.stretch / 2;
    const std::optional<Affine> frame = character.path != nullptr
                                            ? character.path->frame_at(character.at.x + middle)
                                            : Affine::translation({character.at.x + middle, 0});
    constexpr double central = 0.35;
    const double baseline =
        style_.is_vertical && style.baseline == 0 && !areas_ ? central : style.baseline;
    const Position start{-middle,
                         character.at.y + baseline * style.font_size - style.baseline_shift};
    return frame ? std::optional(*frame * Affine::translation(start) *
                                 Affine::scaling(style.font_size, style.font_size))
                 : std::nullopt;
}

void TextSetter::draw_letter(Character& character) {
    const char* const where = root_.where();
    auto& [style, path] = runs_[character.run];
    const std::optional<Affine> place = place_of(character);
    if (!place) {
        // A viewer drops them too, but in the document's own font they may all fit.
        constexpr std::string_view message =
            "letters of a text beyond the end of its path are left out";
        const bool may_fit = !tools_.typeface.is_outline() && character.path->frame_at(0);
        if (character.letter.path.empty()) {
            return;
        }
        return may_fit ? warnings_for(style).add_loss(message, where)
                       : tools_.warnings.add(message, where);
    }
    const Affine turn = Affine::rotation(character.places[4].value_or(0));
    const double slant = style.is_italic && !tools_.typeface.is_outline() ? italic_slant : 0;
    character.letter.path.transform(*place * turn * Affine{character.stretch, 0, -slant, 1});
    path.append(character.letter.path);
}

// Each run's line is one stroke or, among outlines, a thin shape.
void TextSetter::decorate(std::span<const Character> chunk) {
    for (auto first = chunk.begin(); first != chunk.end();) {
        const auto end = std::find_if(
            first, chunk.end(), [&](const Character& each) { return each.run != first->run; });
        TextRun& run = runs_[first->run];
        for (const auto& [kind, depth] : decoration_depths) {
            const std::vector<Position> points = (run.style.decorations & kind) != 0
                                                     ? line_along({first, end}, depth)
                                                     : std::vector<Position>();
            run.path.add_polyline(points);
            if (!points.empty() && tools_.typeface.is_outline()) {
                const std::vector<Position> back =
                    line_along({first, end}, depth + decoration_width);
                std::for_each(back.rbegin(), back.rend(),
                              [&](Position point) { run.path.line(point); });
                run.path.close();
            }
        }
        first = end;
    }
}

std::vector<Position> TextSetter::line_along(std::span<const Character> run, double depth) const {
    std::vector<Position> points;
    for (const Character& character : run) {
        if (const std::optional<Affine> place = place_of(character)) {
            points.push_back(*place * Position{0, depth});
            points.push_back(*place *
                             Position{character.letter.advance * character.stretch, depth});
        }
    }
    return points;
}

bool has_words(pugi::xml_node node) {
    return !node.find_node([](pugi::xml_node inner) {
                    return (inner.type() == pugi::node_pcdata ||
                            inner.type() == pugi::node_cdata) &&
                           !trim(inner.value()).empty();
                })
                .empty();
}

std::vector<TextRun> set_text(const Element& text, const Style& style, const LengthBasis& basis,
                              const TextTools& tools) {
    return TextSetter(text, style, basis, tools).set();
}

}  // namespace plotd::svg
