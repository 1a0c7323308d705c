// The part of the rewriter that follows a content stream's operations.

#include "plotd/clients/pdf_page/rewriter.hpp"

#include <fmt/format.h>

#include <utility>

#include "plotd/clients/pdf_page/images.hpp"

namespace plotd::pdf {
namespace {

constexpr double hairline = 0.12;  // points, as Poppler has it

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
    return std::ranges::find(names, name) != names.end();
}

// Turns an operation that sets the fill colour into the same for strokes: rg becomes RG.
std::string for_strokes(std::string_view operation) {
    std::string text(operation);
    for (auto c = text.rbegin(); c != text.rend() && *c >= 'a' && *c <= 'z'; ++c) {
        *c = static_cast<char>(*c - 'a' + 'A');
    }
    return text;
}

}  // namespace

Rewriter::Rewriter(QPDF& file, const Object& resources, Size page, const Affine& to_page,
                   const Budget& budget)
    : file_(file),
      budget_(budget),
      marks_(resources, page),
      layers_(file),
      state_{.to_page = to_page, .clip = Rect::of(page)},
      resources_{resources} {}

std::string Rewriter::rewrite_page(std::string_view content, bool ends_translucent) {
    const std::string rewritten = rewrite(content).value_or(std::string(content));
    state_.blends = ends_translucent;
    return rewritten + '\n' + mark_look();
}

std::optional<std::string> Rewriter::rewrite(std::string_view content) {
    // Charged at every call, because Poppler reads a form again each time.
    budget_.spend(2000 + 8 * std::uint64_t{content.size()});
    Stream stream{ContentEditor(content)};
    const std::string layers = open_layers_;
    ContentReader reader(content);
    while (const Operation* const operation = reader.next()) {
        const bool is_first = stream.outline.empty();
        if (!stream.outline.add(*operation)) {
            follow(*operation, stream);
        } else if (is_first) {
            stream.path_start = operation->text;
            mark_look_before(operation->text, stream);
        }
    }
    open_layers_ = layers;
    std::optional<std::string> result = std::move(stream.editor).result();
    has_changed_file_ |= result.has_value();
    return result;
}

void Rewriter::follow(const Operation& operation, Stream& stream) {
    const std::string_view name = operation.name;
    if (is_one_of(name, {"S", "f", "n", "f*", "s", "B", "B*", "b", "b*", "F"})) {
        return paint_path(operation, stream);
    }
    if (name == "W" || name == "W*") {
        stream.clip_operator = name;
        return;
    }
    // Some programs set a colour or a width in mid-path. Such a path is left as it is.
    if (!stream.outline.empty()) {
        stream.path_start = {};
    }
    std::string replacement;
    if (name == "q") {
        budget_.spend(2 * sizeof state_ + state_.groups.size());
        stream.saved.push_back(state_);
    } else if (name == "Q" && !stream.saved.empty()) {
        restore(std::move(stream.saved.back()));
        stream.saved.pop_back();
    } else if (name == "cm" && operation.operands.size() >= 6) {
        state_.to_page = state_.to_page * operation.matrix();
    } else if (name == "w") {
        state_.line_width = operation.number(0);
    } else if (is_one_of(name, {"g", "rg", "k", "cs", "sc", "scn", "G", "RG", "K", "CS", "SCN"})) {
        replacement = set_colour(operation);
    } else if (name == "gs") {
        const std::string mask = apply_state(look_up("/ExtGState", operation.operand(0)));
        replacement = mask.empty() ? "" : fmt::format("{} {}", mask, operation.text);
    } else if (name == "Do") {
        replacement = paint_object(operation.operand(0));
    } else if (name == "BI") {
        replacement = paint_image(inline_image(file_, operation));
    } else if (name == "sh") {
        mark_look_before(operation.text, stream);
        if (const char* const loss = loss_in_shading(look_up("/Shading", operation.operand(0)))) {
            replacement = lose(loss, state_.clip);
        }
    } else if (name == "BDC" || name == "BMC") {
        budget_.spend(2 * sizeof(std::string) + open_layers_.size());
        stream.outer_layers.push_back(open_layers_);
        if (operation.operand(1) == "/OC") {
            open_layers_ += layers_.enter(look_up("/Properties", operation.operand(0)));
        }
    } else if (name == "EMC" && !stream.outer_layers.empty()) {
        // Poppler paints no mark in a layer that is hidden.
        if (open_layers_ != stream.outer_layers.back()) {
            marked_look_.reset();
        }
        open_layers_ = std::move(stream.outer_layers.back());
        stream.outer_layers.pop_back();
    } else {
        follow_text(operation, stream);
    }
    if (!replacement.empty()) {
        stream.editor.replace(operation.text, replacement);
    }
}

// A mark moves the current point, so within a text it comes only before a new position.
void Rewriter::follow_text(const Operation& operation, Stream& stream) {
    const std::string_view name = operation.name;
    if (is_one_of(name, {"BT", "Tm", "Td", "TD", "T*"})) {
        mark_look_before(operation.text, stream);
        stream.text_line = name == "BT" ? Affine{}
                           : name == "Tm"
                               ? operation.matrix()
                               : stream.text_line * Affine::translation(operation.point(0));
    } else if (name == "Tf") {
        const Object font = look_up("/Font", operation.operand(1));
        state_.has_lost_font = has_pixels_in_font(font);
        note_language(font);
    } else if (is_one_of(name, {"Tj", "TJ", "'", "\""})) {
        if (state_.has_lost_font && !stream.lost_text) {
            stream.lost_text = state_.to_page * stream.text_line * Position{};
        }
        for (const std::string_view operand : operation.operands) {
            if (operand.starts_with('(') && text_.size() < 1000) {
                text_ += operand.substr(1, operand.size() - 2);
            }
        }
    } else if (name == "ET" && stream.lost_text) {
        const Position at = *std::exchange(stream.lost_text, std::nullopt);
        stream.editor.replace(operation.text,
                              "ET " + lose("text in a bitmap font", {at.x, at.y, at.x, at.y}));
    }
}

// Empty if the operation may stay as it is.
std::string Rewriter::set_colour(const Operation& operation) {
    const std::string_view name = operation.name;
    const bool is_for_fills = name[0] >= 'a';
    Paint& paint = is_for_fills ? state_.fill : state_.stroke;
    const bool was_halftone = paint.is_halftone;
    if (name == "cs" || name == "CS") {
        paint = {operation.operand(0), operation.text, operation.text};
        return {};
    }
    if (name.size() != 3 && name != "sc") {
        paint = {.colour = operation.text};
        return {};
    }
    paint = {paint.space_name, paint.space, operation.text};
    if (!operation.operand(0).starts_with('/')) {
        return {};
    }
    const Object pattern = look_up("/Pattern", operation.operand(0));
    const char* const loss = loss_in_pattern(pattern);
    // Such a pattern has only the colour that comes before its name.
    const std::vector<Object> spaces = items_of(look_up("/ColorSpace", paint.space_name));
    if (loss == nullptr || number_or(entry(pattern, "/PaintType"), 1) != 2 || spaces.size() != 2) {
        paint.loss = loss;
        return was_halftone ? fmt::format("{} {}", paint.space, operation.text) : "";
    }
    paint.is_halftone = true;
    remarks_.insert("patterns of pixels in one colour are drawn as flat fills");
    return fmt::format("{} {} {} {}", add_resource("/ColorSpace", spaces[1]),
                       is_for_fills ? "cs" : "CS",
                       std::string_view(operation.text.data(), operation.operand(0).data()), name);
}

void Rewriter::paint_path(const Operation& operation, Stream& stream) {
    if (!stream.outline.empty() && !stream.path_start.empty()) {
        if (const std::string repaired = repaired_path(operation, stream); !repaired.empty()) {
            stream.editor.replace({stream.path_start.data(), operation.name.end()}, repaired);
        }
    }
    if (!std::exchange(stream.clip_operator, {}).empty() && !stream.outline.empty()) {
        state_.clip =
            state_.clip.intersection(bounds_after(state_.to_page, stream.outline.bounds()));
        ++state_.clips;
    }
    has_paths_ |= operation.name != "n";
    stream.outline.clear();
}

// Empty if the path may stay as it is.
std::string Rewriter::repaired_path(const Operation& operation, Stream& stream) {
    Outline& outline = stream.outline;
    const Affine& to_page = state_.to_page;
    const bool fills = operation.name.find_first_of("fFbB") == 0;
    const bool strokes = operation.name.find_first_of("sSbB") == 0;
    const auto whole = [&](std::string_view paint, Position origin = {}) {
        return fmt::format("{}{} {}", outline.text(origin), stream.clip_operator, paint);
    };
    if (const char* const loss = fills && state_.fill.loss != nullptr
                                     ? state_.fill.loss
                                     : (strokes ? state_.stroke.loss : nullptr)) {
        const bool keeps_stroke = strokes && state_.stroke.loss == nullptr;
        const char* const stroke = operation.name[0] == 'b' ? "s" : "S";
        return lose(loss, bounds_after(to_page, outline.bounds())) + ' ' +
               whole(keeps_stroke ? stroke : "n");
    }
    if (state_.within != GraphicsState::Within::page || !std::isnormal(to_page.determinant())) {
        return {};
    }
    const bool overflows = outline.overflows(to_page);
    if (overflows && !outline.clamp(to_page)) {
        return lose("a curve that reaches kilometres beyond the page", state_.clip);
    }
    const double thinnest = hairline / to_page.mean_scale();
    if (fills && !strokes && stream.clip_operator.empty()) {
        if (const std::string lines = outline.lines_if_flat(); !lines.empty()) {
            return fmt::format("q {} {} {:.12f} w [] 0 d {}S Q", for_strokes(state_.fill.space),
                               for_strokes(state_.fill.colour), thinnest, lines);
        }
    }
    std::string repaired = overflows ? whole(operation.name) : "";
    if (strokes && !outline.bounds().is_empty() && outline.needs_nearer_origin(to_page)) {
        const Rect& bounds = outline.bounds();
        const Position corner = inverted(to_page) * Position{};
        const Position origin{std::round(std::clamp(corner.x, bounds.left, bounds.right)),
                              std::round(std::clamp(corner.y, bounds.top, bounds.bottom))};
        repaired = fmt::format("1 0 0 1 {} cm {} 1 0 0 1 {} cm", to_operands(origin),
                               whole(operation.name, origin), to_operands(Position{} - origin));
    }
    // Poppler derives a hairline's width from a diagonal, which a rotation or a skew can shrink to
    // nothing. So the width is set explicitly.
    const bool is_oblique = to_page.a * to_page.b != 0 || to_page.c * to_page.d != 0;
    if (strokes && state_.line_width == 0 && is_oblique) {
        return fmt::format("{:.12f} w {} 0 w", thinnest,
                           repaired.empty() ? whole(operation.name) : repaired);
    }
    return repaired;
}

// A mark that was made under a narrower clip may not have shown.
void Rewriter::restore(GraphicsState state) {
    state_ = std::move(state);
    if (state_.clips < marked_clips_) {
        marked_look_.reset();
    }
}

// Empty if the last mark still holds.
std::string Rewriter::mark_look() {
    if (state_.within != GraphicsState::Within::page) {
        return {};
    }
    std::string tags = open_layers_ + state_.groups + state_.mask;
    tags += state_.blends || state_.fill.is_halftone ? translucent_tag : "";
    budget_.spend(tags.size());
    if (tags == marked_look_ || !std::isnormal(state_.to_page.determinant())) {
        return {};
    }
    has_changed_file_ = true;
    marked_clips_ = state_.clips;
    marked_look_ = std::move(tags);
    return marks_.of_look(*marked_look_, state_.to_page);
}

void Rewriter::mark_look_before(std::string_view part, Stream& stream) {
    if (const std::string mark = mark_look(); !mark.empty()) {
        stream.editor.insert_before(part, mark);
    }
}

// Records a loss, and gives the content that replaces the lost object. That is never empty.
std::string Rewriter::lose(const char* what, const Rect& area) {
    const Rect shown = area.intersection(state_.clip);
    lost_ = shown.is_empty() ? lost_ : lost_.united(shown);
    if (state_.within != GraphicsState::Within::page ||
        !std::isnormal(state_.to_page.determinant())) {
        return " ";
    }
    return mark_look() + ' ' + marks_.of_loss(what, shown, state_.to_page);
}

}  // namespace plotd::pdf
