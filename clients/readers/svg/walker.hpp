// The state of a walk. walk.cpp goes through the elements, walk_figures.cpp passes on what they
// show, and walk_losses.cpp finds what cannot be drawn. Clips and masks, patterns and filters each
// have a file too.
#pragma once

#include <unordered_map>

#include "plotd/clients/readers/svg/mask_shapes.hpp"
#include "plotd/clients/readers/svg/palette.hpp"
#include "plotd/clients/readers/svg/references.hpp"
#include "plotd/clients/readers/svg/text.hpp"
#include "plotd/clients/readers/svg/walk.hpp"

namespace plotd::svg {

// The tile of a pattern that is being drawn.
struct Tile {
    Subpath outline;                                    // on the page
    std::function<void(const CssColour&)> show_ground;  // for a rectangle that fills it
};

// What an element's ancestors hand down, besides their style.
struct Inherited {
    Affine to_page;
    LengthBasis basis;
    Clipping clip;
    double opacity = 1;
    FadedGroup group;
    double blur = 0;              // mm
    bool is_see_through = false;  // by a blend mode, or a mask that is not opaque
    std::uint32_t layer = 0;
    std::uint32_t innermost_layer = 0;
    bool is_copy = false;
    bool is_chosen = true;  // by its layer
    std::size_t depth = 0;
    Rect* measured = nullptr;  // if set, shapes only add to this; `to_page` then leads to its units
    MaskShapes* mask = nullptr;  // if set, shapes go to this
    const Tile* tile = nullptr;
    Appearance::Audience audience = Appearance::Audience::all;
    bool is_single_line = false;
};

// Of the element that a clip path is on.
struct ClipSubject {
    Affine to_page;
    LengthBasis basis;
    std::function<Rect()> bounds;  // in its user units; asked for only if the clip path needs them
    std::size_t depth;
};

void clip_to_viewport(Inherited& context, Dimensions area);

// The bounds of what `content` goes through, in the user units of `context`.
Rect measure(const Inherited& context, const std::function<void(const Inherited&)>& content);

class Walker {
public:
    Walker(const Document& document, const StyleSheet& sheet, const WalkOptions& walk_options,
           Warnings& warnings, const FigureSink& sink)
        : document_(document),
          sheet_(sheet),
          walk_options_(walk_options),
          warnings_(warnings),
          sink_(sink),
          cascade_(document, sheet, warnings),
          palette_(document, sheet, warnings),
          references_(document, sheet, warnings) {}

    void run();

private:
    void visit(const Element& element, const Style& parent, Inherited context,
               const LengthAttributes* use = nullptr);
    Affine transform_in_box(const Element& element, const Style& parent, LengthBasis basis,
                            Rect box);
    void show_background(const Element& root, const CssColour& colour, const Inherited& context);
    void apply_clip_path(const Element& element, const Style& style, Inherited& context,
                         const std::function<void(const Inherited&)>& content);
    Clipping read_clip_path(const Element& clip_path, const ClipSubject& subject, Clipping outer);
    void add_clip_part(const Element& child, const Style& parent, ClipSubject subject,
                       ClipPath& clip, const Clipping& within, bool is_used);
    void apply_mask(const Element& mask, Inherited& masked, const std::function<Rect()>& measure);
    const Style& style_in_place(const Element& element, const LengthBasis& basis);
    void visit_content(const LengthAttributes& own, const Style& style, const Inherited& context,
                       const LengthAttributes* use);
    void visit_children(const Element& element, const Style& style, const Inherited& context);
    Inherited in_layer(const Element& element, Inherited context) const;
    void visit_use(const LengthAttributes& use, const Style& style, Inherited context);
    void visit_viewport(const Element& element, const Style& style, Inherited context,
                        const LengthAttributes* use);
    void visit_shape(const LengthAttributes& shape, const Style& style, const Inherited& context);
    void visit_marker(const Element& marker, const MarkerPlace& place, bool is_start,
                      const Style& marked, Inherited context);
    bool is_label(const Element& foreign_object);
    void show_label_grounds(const Element& label, std::span<const TextRun> runs,
                            const Inherited& context);
    void visit_text(const Element& element, const Style& style, const Inherited& context);
    void show_text(const Element& element, const Style& style, Inherited context,
                   Typeface& typeface);
    void apply_filter(const Element& element, const Element& filter, Inherited& context);
    void show(const Element& element, const Style& style, const Inherited& context);
    bool tile_over(const Element& element, const Style& style, Inherited context, bool is_stroked);
    bool make_dashes(const Element& element, const Style& style, const Inherited& context);
    bool put_on_page(Path& path, const Affine& to_page) const;

    bool is_seen(Path outline, const Inherited& context) const;
    bool is_text_seen(const Element& text, std::span<const TextRun> runs,
                      const Inherited& context) const;
    void leave_out_picture(const LengthAttributes& picture, const Inherited& context);
    void check_fallback(const Element& foreign_object, const Inherited& context);
    void check_effects(const Element& element, const Style& style, const Inherited& context);
    void check_animation(const Element& element, const Style& style, const Inherited& context);
    void check_unread_paint(const Element& element, const Style& style, bool is_filled,
                            const Inherited& context);

    const Document& document_;
    const StyleSheet& sheet_;
    const WalkOptions& walk_options_;
    Warnings& warnings_;
    const FigureSink& sink_;
    Cascade cascade_;
    Palette palette_;
    References references_;
    TextPaths text_paths_{document_, cascade_};
    std::unordered_map<const Element*, Style> styles_in_place_;
    std::unordered_map<const Element*, std::pair<double, std::string_view>> blurs_and_losses_;
    std::uint32_t faded_groups_ = 0;
    std::string_view picture_loss_;

    // Kept from one shape to the next for their memory.
    Path path_;
    Path dashes_;
};

}  // namespace plotd::svg
