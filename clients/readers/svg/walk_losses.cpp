// The part of a walk that finds what a viewer shows, and what the walk cannot pass on.

#include "plotd/clients/readers/svg/shapes.hpp"
#include "plotd/clients/readers/svg/walker.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace {

// True for an animation that starts by itself, and whose last value stays.
bool changes_for_good(const Element& animation) {
    const bool stays = animation.attribute("fill") == "freeze" ||
                       (animation.local_name() == "set" && animation.node.attribute("dur").empty());
    const std::string_view begin = animation.attribute("begin");
    return stays && animation.attribute("repeatCount") != "indefinite" &&
           (begin.empty() || Scanner(begin).number() || begin.find(".end") != begin.npos);
}

}  // namespace

// `outline` is in user units, and empty if it is not known where the thing lies.
bool Walker::is_seen(Path outline, const Inherited& context) const {
    if (!context.is_chosen || context.measured != nullptr) {
        return false;
    }
    if (outline.empty()) {
        return true;
    }
    if (!outline.transform(context.to_page)) {
        return false;
    }
    Rect shown = outline.bounds().intersection(Rect::of(walk_options_.page.size));
    for (const ClipPath* clip = context.clip.get(); clip != nullptr; clip = clip->outer.get()) {
        Rect window = Rect::none();
        for (const ClipPath::Part& part : clip->parts) {
            window = window.united(part.path.bounds());
        }
        shown = shown.intersection(window);
    }
    return !shown.is_empty();
}

// An image, or a foreign object.
void Walker::leave_out_picture(const LengthAttributes& picture, const Inherited& context) {
    const Element& element = picture.element;
    const bool is_image = element.tag == Tag::image;
    const bool has_content = is_image ? !document_.href(element).empty()
                                      : element.descendants != 0 || has_words(element.node);
    const Position corner = picture.point("x", "y");
    const std::optional<double> width = picture.find_size("width", Axis::x);
    const std::optional<double> height = picture.find_size("height", Axis::y);
    // A size that is not given is that of the content, which is not read.
    const Path frame =
        width && height ? rectangle(corner, corner + Position{*width, *height}) : Path();
    if (has_content && width != 0.0 && height != 0.0 && is_seen(frame, context)) {
        // The PDF reader words its own. Only the first is named, and the rest are counted with it.
        if (picture_loss_.empty()) {
            picture_loss_ = element.node.attribute("plotd-loss").as_string("images are left out");
        }
        warnings_.add_loss(is_image ? picture_loss_ : "foreign objects are left out",
                           element.where());
    }
}

// draw.io cuts a fallback's words short, or puts an apology in their place.
void Walker::check_fallback(const Element& foreign_object, const Inherited& context) {
    const Element& fallback = *foreign_object.after();
    const std::string_view words = trim(fallback.node.text().get());
    if (fallback.tag == Tag::text &&
        (words.ends_with("...") || words.starts_with('<') ||
         words == "[Not supported by viewer]") &&
        is_seen({}, context)) {
        warnings_.add_loss("foreign objects whose fallback lacks their words are left out",
                           foreign_object.where());
    }
}

void Walker::check_effects(const Element& element, const Style& style, const Inherited& context) {
    const auto warn_if = [&](bool applies, std::string_view message) {
        if (applies) {
            warnings_.add(message, element.where());
        }
    };
    warn_if(style.has_old_clip, "the property `clip` is ignored");
    warn_if(style.has_filter, "filters are not applied");
    warn_if(style.has_blend_mode, "blend modes are not applied");
    if (style.needs_browser && is_seen({}, context)) {
        warnings_.add_loss("CSS values that only a browser can work out are ignored",
                           element.where());
    }
}

// What is drawn is the picture before any animation. A viewer shows another once that has ended. A
// CSS animation mostly ends in the element's own style, unless that style hides or moves it.
void Walker::check_animation(const Element& element, const Style& style, const Inherited& context) {
    bool changes = style.keeps_last_frame && (style.opacity == 0 || !style.is_visible ||
                                              style.transform || style.dash_offset != 0);
    for (const Element* child = element.first_child(); child != element.after();
         child = child->after()) {
        changes = changes || (child->tag == Tag::animation && changes_for_good(*child));
    }
    if (changes && is_seen({}, context)) {
        warnings_.add_loss("animations that end in another picture are not run", element.where());
    }
}

// Reports a loss if path_ has a paint that could not be read. An unread stroke is no loss where the
// fill's outline draws the same line.
void Walker::check_unread_paint(const Element& element, const Style& style, bool is_filled,
                                const Inherited& context) {
    if (!style.stroke.is_unread && !style.fill.is_unread) {
        return;
    }
    const bool encloses_area = has_area(path_);
    const bool lacks_stroke = style.stroke.is_unread && !(is_filled && encloses_area);
    const bool lacks_fill = style.fill.is_unread && !is_filled && encloses_area;
    if ((lacks_stroke || lacks_fill) && is_seen(path_, context)) {
        warnings_.add_loss(
            "shapes whose paint comes from another file, or is a <hatch>, are left out",
            element.where());
    }
}

bool Walker::is_text_seen(const Element& text, std::span<const TextRun> runs,
                          const Inherited& context) const {
    Path extent;
    for (const TextRun& run : runs) {
        extent.append(run.path);
    }
    if (const Element* const region = text.find_within("flowRegion");
        region != nullptr && region->descendants != 0 &&
        region->first_child()->node.attribute("transform").empty()) {
        Warnings discarded;
        read_shape({*region->first_child(), context.basis, discarded}, extent);
    }
    return is_seen(std::move(extent), context);
}

}  // namespace plotd::svg
