// The state of one text while it is set. text.cpp gathers its characters and draws them, and
// text_flow.cpp places those of a text that wraps.
#pragma once

#include <deque>

#include "plotd/clients/readers/svg/line_breaking.hpp"
#include "plotd/clients/readers/svg/text.hpp"

namespace plotd::svg {

// Chinese, Japanese and Korean, by the first byte of a character in UTF-8.
inline bool starts_ideograph(char byte) {
    const auto value = static_cast<unsigned char>(byte);
    return value >= 0xe3 && value <= 0xed;
}

// It works in a frame in which lines run to the right, and turns vertical text at the end.
class TextSetter {
public:
    TextSetter(const Element& root, const Style& style, const LengthBasis& basis,
               const TextTools& tools)
        : root_(root), style_(style), basis_(basis), tools_(tools) {}

    std::vector<TextRun> set();

private:
    struct Character {
        Letter letter;
        std::size_t run;
        double advance;  // in user units, with any spacing
        const TextPath* path;
        FlowItem::Kind kind = FlowItem::Kind::letter;
        double stretch = 1;
        std::array<std::optional<double>, 5> places;  // x, y, dx, dy and rotate
        Position at;
    };

    // What a run of wrapped text takes from its paragraph.
    struct Paragraph {
        LineExtent strut;  // the least that its lines reach
        TextAlign align;
    };

    void gather(const Element& element, const Style& style, LengthBasis basis);
    void gather_child(const Element& child, const Style& parent, const LengthBasis& basis);
    void read_places(const Element& element, std::size_t first, const LengthBasis& basis);
    void stretch(std::size_t first, double length, bool stretches_letters);
    Warnings& warnings_for(const Style& style);
    void add(std::string_view text, const Style& style, const char* where);
    void add_letters(std::string_view text, const Style& style, const char* where);
    void start_run(const Style& style);
    void lay_out_chunks();
    void draw(std::span<Character> line);
    std::optional<Affine> place_of(const Character& character) const;
    void draw_letter(Character& character);
    void decorate(std::span<const Character> chunk);
    std::vector<Position> line_along(std::span<const Character> run, double depth) const;

    void find_frame();
    bool is_wrapped() const { return column_ || areas_; }
    Paragraph paragraph_of(const Style& style) const;
    bool gather_wrapped_child(const Element& child, const Style& parent, const LengthBasis& basis);
    void add_words(std::string_view text, const Style& style, const char* where);
    void end_line(const Style& style, FlowItem::Kind kind = FlowItem::Kind::line_end);
    std::vector<FlowItem> flow(double squeeze, std::size_t& fitted) const;
    void lay_out_lines();

    const Element& root_;
    const Style& style_;
    LengthBasis basis_;
    TextTools tools_;
    Warnings discarded_;
    std::vector<Character> characters_;
    std::vector<TextRun> runs_;
    std::deque<TextPath> paths_;
    const TextPath* path_ = nullptr;
    bool is_after_space_ = false;

    std::optional<Column> column_;
    std::optional<std::vector<TextArea>> areas_;
    bool has_own_lines_ = false;  // it wraps, but the file gives the place of each line
    bool ignores_anchor_ = false;
    Paragraph paragraph_;
    std::vector<Paragraph> paragraphs_;  // of each run
};

}  // namespace plotd::svg
