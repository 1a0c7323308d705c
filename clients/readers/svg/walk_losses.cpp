// The part of a walk that finds what a viewer shows, and what the walk cannot pass on.

#include "plotd/clients/readers/svg/shapes.hpp"
#include "plotd/clients/readers/svg/walker.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace {

const Element* find_within(const Element& element, std::string_view name) {
    const Element* const found =
        std::ranges::find(element.first_child(), element.after(), name, &Element::local_name);
    return found == element.after() ? nullptr : found;
}

bool has_computed_size(const LengthAttributes& shape) {
    return std::ranges::any_of(std::array{"r", "rx", "ry", "width", "height"}, [&](auto name) {
        return is_computed(shape.element.node.attribute(name).value()) ||
               std::ranges::any_of(shape.css, [&](const Declaration& declaration) {
                   return is_keyword(declaration.name, name) && is_computed(declaration.value);
               });
    });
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
    const Position corner{picture.get("x", Axis::x), picture.get("y", Axis::y)};
    const std::optional<double> width = picture.find_size("width", Axis::x);
    const std::optional<double> height = picture.find_size("height", Axis::y);
    // A size that is not given is that of the content, which is not read.
    const Path frame =
        width && height ? rectangle(corner, corner + Position{*width, *height}) : Path();
    if (has_content && width != 0.0 && height != 0.0 && is_seen(frame, context)) {
        warnings_.add_loss(is_image ? "images are left out" : "foreign objects are left out",
                           element.where());
    }
}

// Cairo writes a PDF's blended objects as filters that bring them in as pictures.
void Walker::check_filter(const Element& element, const Inherited& context) {
    for (const Declaration& declaration : cascade_.declarations()) {
        const std::string_view value = declaration.value;
        const std::size_t start = value.find('#');
        if (!is_keyword(declaration.name, "filter") || start == std::string_view::npos) {
            continue;
        }
        const Element* const filter =
            document_.find(value.substr(start, value.find_first_of("\"') ", start) - start));
        if (filter == nullptr) {
            continue;
        }
        const auto [entry, is_new] = filters_with_pictures_.try_emplace(filter);
        if (is_new) {
            entry->second = find_within(*filter, "feImage") != nullptr;
        }
        if (entry->second && is_seen({}, context)) {
            warnings_.add_loss("pictures that a filter brings in are left out", element.where());
        }
    }
}

void Walker::check_empty_shape(const LengthAttributes& shape, const Style& style,
                               const Inherited& context) {
    const bool is_set_in_css =
        (shape.element.tag == Tag::path && style.has_css_geometry) || has_computed_size(shape);
    if (is_set_in_css && is_seen({}, context)) {
        warnings_.add_loss(
            "shapes whose form is given by var(), calc() or the CSS property `d` "
            "are left out",
            shape.element.where());
    } else if (!is_set_in_css && shape.element.tag >= Tag::circle) {
        warnings_.add("circles of radius 0 are invisible, and are left out", shape.element.where());
    }
}

// For path_, which has no stroke that could be read. The outline of a fill makes up for that.
void Walker::check_unread_paint(const Element& element, const Style& style, bool is_filled,
                                const Inherited& context) {
    if (!style.stroke.is_unread && !style.fill.is_unread) {
        return;
    }
    bool encloses_area = false;
    path_.for_each_subpath([&](Subpath subpath) { encloses_area |= has_area(subpath); });
    const bool lacks_stroke = style.stroke.is_unread && !(is_filled && encloses_area);
    const bool lacks_fill = style.fill.is_unread && !is_filled && encloses_area;
    if ((lacks_stroke || lacks_fill) && is_seen(path_, context)) {
        warnings_.add_loss("shapes whose colour comes from CSS that cannot be read are left out",
                           element.where());
    }
}

bool Walker::is_text_seen(const Element& text, std::span<const TextRun> runs,
                          const Inherited& context) const {
    Path extent;
    for (const TextRun& run : runs) {
        extent.append(run.path);
    }
    if (const Element* const region = find_within(text, "flowRegion");
        region != nullptr && region->descendants != 0 &&
        region->first_child()->node.attribute("transform").empty()) {
        Warnings unheard;
        read_shape({*region->first_child(), context.basis, unheard}, extent);
    }
    return is_seen(std::move(extent), context);
}

}  // namespace plotd::svg
