// The part of a walk that confines what is drawn to a region: clip paths and masks.

#include "plotd/clients/readers/svg/shapes.hpp"
#include "plotd/clients/readers/svg/walker.hpp"

namespace plotd::svg {
namespace {

// A mask shows nothing outside its x, y, width and height. By default these are fractions of `box`,
// the bounds of what is masked, and reach a tenth beyond it.
void clip_to_mask_region(Inherited& masked, const Element& mask, const Rect& box,
                         Warnings& warnings) {
    const bool is_in_box = mask.attribute("maskUnits") != "userSpaceOnUse";
    LengthBasis units = masked.basis;
    units.viewport = is_in_box ? Dimensions{1, 1} : units.viewport;
    const LengthAttributes own{mask, units, warnings};
    const Position corner{own.find("x", Axis::x).value_or(-0.1 * units.viewport.width),
                          own.find("y", Axis::y).value_or(-0.1 * units.viewport.height)};
    const Dimensions size{own.find_size("width", Axis::x).value_or(1.2 * units.viewport.width),
                          own.find_size("height", Axis::y).value_or(1.2 * units.viewport.height)};
    if (size.width == 0 || size.height == 0 || (is_in_box && !box.has_area())) {
        if (!box.is_empty()) {
            warnings.add("shapes whose mask has a region of no area are left out", mask.where());
        }
        masked.clip = std::make_shared<ClipPath>(ClipPath{{}, masked.clip});
        return;
    }
    const Affine to_user = is_in_box ? Affine::onto(box) : Affine{};
    Inherited region = masked;
    region.to_page = masked.to_page * to_user * Affine::translation(corner);
    clip_to_viewport(region, size);
    masked.clip = region.clip;
}

}  // namespace

void clip_to_viewport(Inherited& context, Dimensions area) {
    Path window = rectangle({}, {area.width, area.height});
    if (window.transform(context.to_page)) {
        context.clip = std::make_shared<ClipPath>(
            ClipPath{{{std::move(window), FillRule::nonzero}}, context.clip});
    }
}

Rect measure(const Inherited& context, const std::function<void(const Inherited&)>& content) {
    Rect bounds = Rect::none();
    content({.basis = context.basis, .depth = context.depth, .measured = &bounds});
    return bounds;
}

// `content` goes through what is clipped, in case its bounds are needed.
void Walker::apply_clip_path(const Element& element, const Style& style, Inherited& context,
                             const std::function<void(const Inherited&)>& content) {
    if (context.measured != nullptr) {
        return;
    }
    const auto bounds = [&] { return measure(context, content); };
    if (style.clip_path != nullptr) {
        context.clip =
            read_clip_path(*style.clip_path,
                           {context.to_page, context.basis, bounds, context.depth}, context.clip);
    }
    if (!style.clip_shape.empty()) {
        std::optional<ClipPath::Part> part =
            read_css_shape(style.clip_shape, bounds(), context.basis);
        if (part && part->path.transform(context.to_page)) {
            context.clip = std::make_shared<ClipPath>(ClipPath{{std::move(*part)}, context.clip});
        } else if (is_seen({}, context)) {
            warnings_.add_loss("CSS shapes that cannot be read do not clip", element.where());
        }
    }
    if (style.mask != nullptr) {
        references_.through(*style.mask, [&] { apply_mask(*style.mask, context, bounds); });
    }
}

// The result lies within `outer`.
Clipping Walker::read_clip_path(const Element& clip_path, const ClipSubject& subject,
                                Clipping outer) {
    references_.through(clip_path, [&] {
        std::size_t ancestors = 0;
        for (const Element* above = &clip_path; above != nullptr; above = above->parent()) {
            ++ancestors;
        }
        references_.enter(clip_path, subject.depth);
        references_.spend(clip_path, 100 * ancestors);  // for their styles
        const Style style = cascade_.style_in_place(clip_path, subject.basis);
        ClipSubject content = subject;
        content.depth += 4;
        if (style.clip_path != nullptr) {
            outer = read_clip_path(*style.clip_path, content, outer);
        }
        content.to_page =
            subject.to_page * about(style.transform_origin, style.transform.value_or(Affine{}));
        if (clip_path.attribute("clipPathUnits") == "objectBoundingBox") {
            const Rect box = subject.bounds();
            content.to_page =
                content.to_page * (box.has_area() ? Affine::onto(box) : Affine::scaling(0, 0));
        }
        ClipPath clip{{}, outer};
        for (const Element* child = clip_path.first_child(); child != clip_path.after();
             child = child->after()) {
            add_clip_part(*child, style, content, clip, nullptr, false);
        }
        if (std::ranges::count(clip_path.inner(), Tag::text, &Element::tag) != 0) {
            return warnings_.add_loss("clip paths of text are not applied; convert it to paths",
                                      clip_path.where());
        }
        outer = std::make_shared<ClipPath>(std::move(clip));
    });
    return outer;
}

// Only a shape counts, or a <use> of one.
void Walker::add_clip_part(const Element& child, const Style& parent, ClipSubject subject,
                           ClipPath& clip, const Clipping& within, bool is_used) {
    references_.enter(child, subject.depth);
    if (!is_shape(child.tag) && (child.tag != Tag::use || is_used)) {
        return;
    }
    const Style style = cascade_.style_of(child, parent, subject.basis);
    if (!style.is_displayed) {
        return;
    }
    subject.to_page =
        subject.to_page * about(style.transform_origin, style.transform.value_or(Affine{}));
    subject.basis = style.basis_within(subject.basis);
    const LengthAttributes attributes{child, subject.basis, warnings_, cascade_.declarations()};
    ClipPath::Part part{{}, style.clip_rule, within};
    if (child.tag == Tag::use) {
        subject.to_page = subject.to_page * Affine::translation(attributes.point("x", "y"));
    } else {
        read_shape(attributes, part.path);
        references_.keep_region(part.path.nodes().size());
        subject.bounds = [&part] { return tight_bounds(part.path); };
    }
    if (style.clip_path != nullptr) {
        part.clip = read_clip_path(*style.clip_path, subject, within);
    }
    if (const Element* const target =
            child.tag == Tag::use ? document_.find(document_.href(child)) : nullptr) {
        add_clip_part(*target, style, subject, clip, part.clip, true);
    } else if (style.is_visible && !part.path.empty() && part.path.transform(subject.to_page)) {
        clip.parts.push_back(std::move(part));
    }
}

void Walker::apply_mask(const Element& mask, Inherited& masked,
                        const std::function<Rect()>& measure) {
    references_.enter(mask, masked.depth);
    references_.keep_region(5);  // its frame
    const Style& style = style_in_place(mask, masked.basis);
    MaskShapes shapes(style.masks_by_alpha);
    Inherited context{.to_page = masked.to_page,
                      .basis = masked.basis,
                      .is_copy = true,
                      .is_chosen = masked.is_chosen,
                      .depth = masked.depth + 4,
                      .mask = &shapes};
    const Rect box = measure();
    if (mask.attribute("maskContentUnits") == "objectBoundingBox") {
        context.to_page = context.to_page * Affine::onto(box);
    }
    visit_children(mask, style, context);
    clip_to_mask_region(masked, mask, box, warnings_);
    if (std::optional<ClipPath> clip = shapes.clip_within(masked.clip)) {
        masked.clip = std::make_shared<ClipPath>(std::move(*clip));
        masked.is_see_through |= shapes.is_soft();
        if (shapes.is_soft()) {
            warnings_.add("what a mask lets through at all is drawn at full strength", mask.where(),
                          Concern::looks);
        }
    } else if (is_seen(rectangle({box.left, box.top}, {box.right, box.bottom}), masked)) {
        warnings_.add_loss(
            "masks that hold strokes, text or images, or are inverted, are not applied",
            mask.where());
    }
}

}  // namespace plotd::svg
