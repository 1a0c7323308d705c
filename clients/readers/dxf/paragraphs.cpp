#include "plotd/clients/readers/dxf/paragraphs.hpp"

#include "plotd/clients/readers/dxf/colours.hpp"
#include "plotd/clients/readers/dxf/formatting.hpp"

namespace plotd::dxf {
namespace {

// In heights of a capital.
constexpr double usual_line_spacing = 5.0 / 3;
constexpr double tab_spacing = 4;

// The file's font may be this much narrower than ours. A paragraph that overruns its frame by less
// is squeezed and not wrapped, because an extra line would run into whatever stands below.
constexpr double most_overrun = 1.35;

// A fraction with a level or a slanting bar, or two tolerances without one. `middle` is its height
// above the baseline.
Word set_stack(Gatherer& gatherer, const TextPiece& piece, double middle, const Setting& setting) {
    const std::string_view text = piece.text;
    const std::size_t cut = std::min(text.find_first_of("/#^"), text.size());
    const std::string_view bar = text.substr(cut, 1);
    const std::size_t rest = cut + (text.substr(cut).starts_with("^ ") ? 2 : bar.size());
    const Word upper = set_word(gatherer, text.substr(0, cut), piece.look, setting);
    const Word lower = set_word(gatherer, text.substr(rest), piece.look, setting);
    const double height = piece.look.height;
    Word stack{
        {},
        bar == "#" ? upper.width + lower.width + height / 3 : std::max(upper.width, lower.width)};
    const auto put = [&](const Word& word, double share, double y) {
        stack.path.append(transformed(
            word.path,
            Affine::translation({(stack.width - word.width) * share, middle + y * height})));
    };
    put(upper, bar == "/" ? 0.5 : 0, bar == "#" ? 0 : 0.2);
    put(lower, bar == "/" ? 0.5 : (bar == "#" ? 1 : 0), bar == "#" ? -1 : -1.2);
    if (bar == "/") {
        stack.path.append(through({{0, middle}, {stack.width, middle}}));
    } else if (bar == "#") {
        stack.path.append(through({{upper.width - height / 3, middle - height},
                                   {upper.width + 2 * height / 3, middle + height}}));
    }
    return stack;
}

struct TextLine {
    struct Part {
        Word word;
        Colour colour;
        double start = 0;
    };

    std::vector<Part> parts;
    double width = 0;  // without blanks at its end
    double height = 0;
    std::optional<int> alignment;
    bool ends_column = false;
};

class LineBreaker {
public:
    LineBreaker(Gatherer& gatherer, double height, double width, const Setting& setting)
        : gatherer_(gatherer), setting_(setting), height_(height), width_(width) {}

    std::vector<TextLine> run(std::span<const TextPiece> pieces) {
        using enum TextPiece::Kind;
        std::vector<Word> words;
        words.reserve(pieces.size());
        double width = 0;
        std::size_t first = 0;
        for (const TextPiece& piece : pieces) {
            words.push_back(piece.kind == stack
                                ? set_stack(gatherer_, piece, height_ / 2, setting_)
                                : set_word(gatherer_, piece.text, piece.look, setting_));
            width += words.back().width;
            if (piece.kind == paragraph || piece.kind == column) {
                wraps_ = width_ > 0 && std::exchange(width, 0) > most_overrun * width_;
                add_paragraph(pieces.subspan(first, words.size()), words);
                first += words.size();
                words.clear();
            }
        }
        return std::move(lines_);
    }

private:
    // The last piece is its end.
    void add_paragraph(std::span<const TextPiece> pieces, std::span<Word> words) {
        using enum TextPiece::Kind;
        const ParagraphLook& look = pieces.back().paragraph;
        at_ = (look.indent + look.first_indent) * height_;
        for (std::size_t i = 0; i < pieces.size(); ++i) {
            const TextPiece& piece = pieces[i];
            if (piece.kind == letters || piece.kind == stack) {
                word_.push_back({std::move(words[i]), piece.colour});
                word_height_ = std::max(word_height_, piece.look.height);
                continue;
            }
            place_word(look);
            if (piece.kind == space) {
                blanks_.push_back({std::move(words[i]), piece.colour, at_});
                at_ += blanks_.back().word.width;
            } else if (piece.kind == tab) {
                const double indent = look.indent * height_;
                const double step = tab_spacing * height_;
                at_ = at_ < indent ? indent : (std::floor(at_ / step + 1e-9) + 1) * step;
            }
        }
        line_.height = line_.parts.empty() ? pieces.back().look.height : line_.height;
        line_.ends_column = pieces.back().kind == column;
        end_line(look);
    }

    // A word may have several looks, and is never cut.
    void place_word(const ParagraphLook& paragraph) {
        if (word_.empty()) {
            return;
        }
        double width = 0;
        for (const TextLine::Part& part : word_) {
            width += part.word.width;
        }
        if (wraps_ && !line_.parts.empty() && at_ + width > width_) {
            end_line(paragraph);
        }
        // Blanks may be underlined.
        std::ranges::move(blanks_, std::back_inserter(line_.parts));
        blanks_.clear();
        for (TextLine::Part& part : word_) {
            part.start = std::exchange(at_, at_ + part.word.width);
            line_.parts.push_back(std::move(part));
        }
        word_.clear();
        line_.width = at_;
        line_.height = std::max(line_.height, std::exchange(word_height_, 0));
    }

    void end_line(const ParagraphLook& paragraph) {
        line_.alignment = paragraph.alignment;
        lines_.push_back(std::exchange(line_, {}));
        blanks_.clear();
        at_ = paragraph.indent * height_;
    }

    Gatherer& gatherer_;
    const Setting& setting_;
    double height_;
    double width_;
    std::vector<TextLine> lines_;
    TextLine line_;
    std::vector<TextLine::Part> blanks_;
    std::vector<TextLine::Part> word_;
    double word_height_ = 0;
    double at_ = 0;
    bool wraps_ = false;
};

void read_columns(const Record& embedded, TextFrame& frame) {
    if (embedded.flags(71) == 0 || embedded.number(44) <= 0) {
        return;
    }
    frame.width = embedded.number(44);
    frame.gutter = embedded.number(45);
    frame.heights = embedded.numbers(46);
    if (frame.heights.empty()) {
        frame.heights = {embedded.number(41)};
    }
    // With no count, there are as many columns as the text needs.
    frame.columns =
        embedded.flags(72) > 0 ? static_cast<std::size_t>(embedded.flags(72)) : SIZE_MAX;
}

}  // namespace

void SetText::add_to(Gatherer& gatherer, const Affine& to_page, const Setting& setting) const {
    Setting part = setting;
    for (const auto& [colour, path] : parts) {
        part.colour = colour;
        gatherer.add(Mark::Kind::strokes, transformed(path, to_page * Affine::translation(shift)),
                     part);
    }
}

Path SetText::border(double margin) const {
    const Rect around = box.grown(margin);
    return ring_between({around.left, around.top}, {around.right, around.bottom});
}

SetText set_text(Gatherer& gatherer, std::string_view text, const TextLook& look,
                 const TextFrame& frame, const Setting& setting) {
    gatherer.budget.keep(std::uint64_t{sizeof(TextPiece)} * text.size());
    std::vector<TextLine> lines =
        LineBreaker(gatherer, look.height, frame.width, setting)
            .run(pieces_of(gatherer.document.decoded(text), look, setting));
    const double width = frame.width > 0
                             ? frame.width
                             : std::ranges::max_element(lines, {}, &TextLine::width)->width;
    const int across = (std::clamp(frame.anchor, 1, 9) - 1) % 3;
    const int down = (std::clamp(frame.anchor, 1, 9) - 1) / 3;
    SetText set{.box = Rect::none()};
    std::size_t column = 0;
    double depth = 0;  // of the last baseline in this column
    bool is_column_ended = false;
    for (TextLine& line : lines) {
        const double step = usual_line_spacing * frame.spacing *
                            (frame.is_spacing_exact ? look.height : line.height);
        const double room =
            frame.heights.empty() ? 0 : frame.heights[std::min(column, frame.heights.size() - 1)];
        if (depth > 0 && column + 1 < frame.columns &&
            (is_column_ended || (room > 0 && depth + step > room))) {
            ++column;
            depth = 0;
        }
        depth += depth > 0 ? step : line.height;
        is_column_ended = line.ends_column;
        const double squeeze =
            line.width > width && line.width <= most_overrun * width ? width / line.width : 1;
        const double left = static_cast<double>(column) * (width + frame.gutter) +
                            (width - squeeze * line.width) * line.alignment.value_or(across) / 2;
        set.box = set.box.united({left, -depth, left + squeeze * line.width, 0});
        for (TextLine::Part& part : line.parts) {
            if (set.parts.empty() || set.parts.back().first != part.colour) {
                set.parts.emplace_back(part.colour, Path());
            }
            set.parts.back().second.append(
                transformed(std::move(part.word.path),
                            {squeeze, 0, 0, 1, left + squeeze * part.start, -depth}));
        }
    }
    const double whole_width = static_cast<double>(column) * (width + frame.gutter) + width;
    const Position shift{-whole_width * across / 2, set.box.height() * down / 2};
    set.shift = shift;
    set.box = {set.box.left + shift.x, set.box.top + shift.y, set.box.right + shift.x, shift.y};
    return set;
}

std::string whole_text(const Record& record) {
    std::string whole;
    for (const Tag& tag : record.tags) {
        whole += tag.code == 3 ? tag.text : "";
    }
    return whole.append(record.text(1));
}

void add_paragraphs_of(Gatherer& gatherer, const Record& mtext, const Record& columns,
                       std::string_view text, const Setting& setting) {
    enum : int { backed = 1, backed_by_paper = 2, framed = 16 };
    const double height = mtext.factor(40);
    TextFrame frame{.anchor = mtext.flags(71),
                    .width = mtext.number(41),
                    .spacing = mtext.factor(44),
                    .is_spacing_exact = mtext.flags(73) == 2};
    read_columns(columns, frame);
    const SetText set = set_text(
        gatherer, text, look_of(gatherer.style("STYLE", mtext.text(7)), height), frame, setting);
    const Matrix plane = mtext.find(11) != nullptr
                             ? plane_along({}, mtext.point(11), mtext.point(210))
                             : plane_of(mtext.point(210)) * Matrix::rotation(mtext.number(50));
    const Affine to_page =
        from_above(setting.to_page * Matrix::translation(mtext.point(10)) * plane);
    const int flags = set.parts.empty() ? 0 : mtext.flags(90);
    if ((flags & (backed | backed_by_paper | framed)) != 0) {
        const Path border = transformed(set.border((mtext.number(45, 1.5) - 1) * height), to_page);
        if ((flags & (backed | backed_by_paper)) != 0) {
            Setting back = setting.coloured(mtext.flags(63));
            back.colour = mtext.find(421) != nullptr ? true_colour(mtext.flags(421)) : back.colour;
            gatherer.add((flags & backed_by_paper) != 0 ? Mark::Kind::wipe : Mark::Kind::fill,
                         border, back);
        }
        if ((flags & framed) != 0) {
            gatherer.add_line(border, setting.solid());
        }
    }
    set.add_to(gatherer, to_page, setting);
}

void add_paragraphs(Gatherer& gatherer, const Entity& mtext, const Setting& setting) {
    const Record own = mtext.before(101);
    add_paragraphs_of(gatherer, own, mtext.from(101), whole_text(own), setting);
}

}  // namespace plotd::dxf
