#include "plotd/clients/readers/svg/page.hpp"

#include <fmt/format.h>

#include "plotd/clients/readers/svg/producer.hpp"
#include "plotd/clients/readers/svg/style.hpp"
#include "plotd/clients/readers/svg/viewport.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

// From the origin, or from the drawing's near edges if it begins before that, to its far edges.
Rect extent_of(const Document& document, const StyleSheet& sheet, const Source& source,
               double pixel) {
    const double provisional = 100 * pixel;  // for percentages, and for an empty drawing
    Rect shapes = Rect::none();
    Rect ink = Rect::none();
    Warnings unheard;
    walk(document, sheet, source, {{.size = {provisional, provisional}, .pixel = pixel}}, unheard,
         [&](const Figure& figure) {
             shapes = shapes.united(figure.bounds);
             ink = ink.united(figure.bounds.grown(figure.stroke ? figure.stroke_width / 2 : 0));
         });
    const PagePoint corner{shapes.left < 0 ? ink.left : 0, shapes.top < 0 ? ink.top : 0};
    const auto far = [&](double from, double to) {
        return to - from >= min_page_mm ? to : from + provisional;
    };
    return {corner.x, corner.y, far(corner.x, ink.right), far(corner.y, ink.bottom)};
}

// To a nanometre, so that "210mm" comes back from pixels as 210.
Size rounded(Size size) {
    return {std::round(size.width * 1e6) / 1e6, std::round(size.height * 1e6) / 1e6};
}

// Unset where the root gives none, or only a part of the viewer's window.
std::optional<double> side_mm(const LengthAttributes& root, const char* name, Axis axis,
                              double pixel) {
    const std::string value = lowercase(trim(root.element.node.attribute(name).value()));
    const std::optional<double> length =
        value.find_first_of("%v") == std::string::npos ? root.find(name, axis) : std::nullopt;
    if (!length) {
        return std::nullopt;
    }
    return *length * (is_letter(value.back()) && !value.ends_with("px") ? mm_per_pixel : pixel);
}

PageFrame root_frame(const Document& document, const StyleSheet& sheet, const Source& source,
                     double pixel, Warnings& warnings) {
    const Element& root = document.root();
    Warnings unheard;  // the walk that draws will raise these
    LengthBasis basis;
    basis.font_size = Cascade(document, sheet, unheard).style_of(root, {}, basis).font_size;
    std::optional<double> width = side_mm({root, basis, warnings}, "width", Axis::x, pixel);
    std::optional<double> height = side_mm({root, basis, warnings}, "height", Axis::y, pixel);
    Position corner;
    if (!width || !height) {
        const std::optional<ViewBox> box = read_view_box(root, unheard);
        if (box && box->size.width > 0 && box->size.height > 0) {
            const double aspect = box->size.width / box->size.height;
            width = width.value_or(height ? *height * aspect : box->size.width * pixel);
            height = height.value_or(*width / aspect);
        } else {
            warnings.add("the file gives no size, so the page ends where the drawing does",
                         root.where());
            const Rect extent = extent_of(document, sheet, source, pixel);
            corner = {width ? 0 : extent.left, height ? 0 : extent.top};
            width = width.value_or(extent.width());
            height = height.value_or(extent.height());
        }
    }
    return {.size = rounded({*width, *height}), .corner = corner, .pixel = pixel};
}

// Its place and size are in the root's user units.
PageFrame inkscape_page(const Element& page, const Element& root, PageFrame frame,
                        Warnings& warnings) {
    const Dimensions area{frame.root.width / frame.pixel, frame.root.height / frame.pixel};
    const Affine to_area = fit_viewport(root, area, warnings).value_or(Viewport{}).to_area;
    const Position scale{to_area.a * frame.pixel, to_area.d * frame.pixel};
    const LengthBasis basis;
    const LengthAttributes own{page, basis, warnings};
    frame.corner = {own.get("x", Axis::x) * scale.x, own.get("y", Axis::y) * scale.y};
    frame.size =
        rounded({own.get("width", Axis::x) * scale.x, own.get("height", Axis::y) * scale.y});
    return frame;
}

}  // namespace

Pages read_pages(const Document& document, const StyleSheet& sheet, const Source& source,
                 const ReadOptions& options, Warnings& warnings) {
    const Element& root = document.root();
    PageFrame frame = root_frame(document, sheet, source,
                                 options.dpi ? 25.4 / *options.dpi : mm_per_pixel, warnings);
    std::vector<const Element*> pages;
    for (const Element& element : document.elements()) {
        if (element.tag == Tag::other && element.local_name() == "page" &&
            element.parent()->local_name() == "namedview") {
            pages.push_back(&element);
        }
    }
    const std::size_t count = std::max<std::size_t>(pages.size(), 1);
    if (options.sheet > count) {
        source.fail(root.where(), fmt::format("it has {}, so there is no page {}",
                                              counted(count, "page"), options.sheet));
    }
    if (options.sheet > 1) {
        frame = inkscape_page(*pages[options.sheet - 1], root, frame, warnings);
    }
    for (std::size_t i = 1; options.sheet == 1 && i < count; ++i) {
        warnings.add("pages after the first are left out; --sheet chooses one", pages[i]->where());
    }
    const auto fits = [](double mm) { return mm >= min_page_mm && mm <= max_page_mm; };
    if (!fits(frame.size.width) || !fits(frame.size.height)) {
        source.fail(
            root.where(),
            fmt::format("{:g}x{:g} mm is outside the page size limit: sides of {} to {} mm. "
                        "Give <svg> a width and a height within it",
                        frame.size.width, frame.size.height, min_page_mm, max_page_mm));
    }
    if (!options.dpi && is_in_illustrators_points(source.text(), root)) {
        warnings.add(
            "Illustrator counts 72 pixels to an inch, and plotd 96. For its true size, add "
            "--dpi 72",
            root.where());
    }
    return {frame, count, {}};
}

}  // namespace plotd::svg
