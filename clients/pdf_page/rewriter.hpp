// Rewrites a page's content so that Poppler and cairo keep all of it as vectors, in the right
// place. Layers, transparency and pictures are taken out, and marks stand for them.
#pragma once

#include "plotd/clients/pdf_page/layers.hpp"
#include "plotd/clients/pdf_page/marks.hpp"
#include "plotd/clients/pdf_page/outline.hpp"

namespace plotd::pdf {

// For fills, or for strokes.
struct Paint {
    std::string_view space_name;
    std::string_view space;  // these two are the operations that set it
    std::string_view colour = "0 g";
    const char* loss = nullptr;  // what it is, if it is made of pixels
    bool is_halftone = false;    // a flat colour stands in for it
};

// The graphics state, as far as it matters here.
struct GraphicsState {
    Affine to_page;  // to points from the top left corner
    Rect clip;
    std::size_t clips = 0;  // how many are in force
    double line_width = 1;
    double fill_alpha = 1;
    double stroke_alpha = 1;
    bool blends = false;
    std::string mask;    // an SVG start tag that does what the soft mask does
    std::string groups;  // start tags for the transparency groups that are open
    Paint fill;
    Paint stroke;
    bool has_lost_font = false;
    // Glyphs, tiles and masks are painted in many places, so they hold no marks.
    enum class Within { page, glyph, tile, mask } within = Within::page;
};

class Rewriter {
public:
    // New names go into `resources`, which are those of the outermost content.
    Rewriter(QPDF& file, const Object& resources, Size page, const Affine& to_page,
             const Budget& budget);

    // Gives the new content. What Poppler paints after it is in no layer.
    std::string rewrite_page(std::string_view content, bool ends_translucent);

    bool has_changed_file() const { return has_changed_file_; }
    const std::vector<Mark>& marks() const { return marks_.all(); }
    Layers& layers() { return layers_; }
    const std::set<std::string_view>& remarks() const { return remarks_; }
    const std::set<std::string_view>& languages() const { return languages_; }

    // The start of the page's text, if there is nothing else on it.
    std::string_view sole_text() const { return has_paths_ ? "" : std::string_view(text_); }

private:
    // Of the content stream that is being read.
    struct Stream {
        ContentEditor editor;
        std::vector<GraphicsState> saved;
        std::vector<std::string> outer_layers;  // for each marked sequence that is open
        Outline outline;
        std::string_view path_start;
        std::string_view clip_operator;
        Affine text_line;
        std::optional<Position> lost_text;
    };

    // rewriter.cpp
    std::optional<std::string> rewrite(std::string_view content);
    void follow(const Operation& operation, Stream& stream);
    void follow_text(const Operation& operation, Stream& stream);
    std::string set_colour(const Operation& operation);
    void paint_path(const Operation& operation, Stream& stream);
    std::string repaired_path(const Operation& operation, Stream& stream);
    void restore(GraphicsState state);
    std::string mark_look();
    void mark_look_before(std::string_view part, Stream& stream);
    std::string lose(const char* what, const Rect& area);

    // rewriter_resources.cpp
    Object look_up(const char* kind, std::string_view name) const;
    std::string add_resource(const char* kind, const Object& object);
    Object hide_from_poppler(Object holder, const std::string& key);
    std::optional<std::string> rewrite_within(const Object& stream, Object resources);
    std::string call_form(Object form, std::string_view name);
    std::string paint_image(const Object& image);
    std::string paint_object(std::string_view name);
    std::string apply_state(const Object& settings);
    std::string apply_soft_mask(const Object& mask);
    bool has_pixels(const Object& owner, const std::vector<Object>& cells,
                    GraphicsState::Within within);
    const char* loss_in_pattern(const Object& pattern);
    bool has_pixels_in_font(const Object& font);
    void note_language(const Object& font);

    QPDF& file_;
    const Budget& budget_;
    Marks marks_;
    Layers layers_;
    GraphicsState state_;
    std::string open_layers_;        // their start tags
    std::vector<Object> resources_;  // the innermost last
    std::set<QPDFObjGen> open_streams_;
    std::map<QPDFObjGen, std::string> contents_;
    std::map<QPDFObjGen, bool> have_pixels_;       // of glyphs and tiles
    std::optional<std::string> marked_look_ = "";  // unset if cairo may have left that mark out
    std::size_t marked_clips_ = 0;
    std::size_t names_ = 0;
    Rect lost_ = Rect::none();  // all that was lost since this was last emptied
    bool has_changed_file_ = false;
    bool has_paths_ = false;
    std::string text_;
    std::set<std::string_view> remarks_;
    std::set<std::string_view> languages_;  // see PageFacts
    std::map<QPDFObjGen, bool> shadows_;
};

// Names the shading for a warning, if cairo would rasterise it. Otherwise null.
const char* loss_in_shading(const Object& shading);

// A shape hides what is beneath it from an opacity of 0.95, so this one hides nothing.
inline constexpr std::string_view translucent_tag = R"(<g opacity="0.94">)";

}  // namespace plotd::pdf
