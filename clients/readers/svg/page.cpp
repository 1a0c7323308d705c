#include "plotd/clients/readers/svg/page.hpp"

#include <fmt/core.h>

#include "plotd/clients/readers/svg/style.hpp"
#include "plotd/clients/readers/svg/viewport.hpp"
#include "plotd/clients/readers/svg/walk.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

// From the origin to the far edges of the ink.
Dimensions extent_of(const Document& document, const StyleSheet& sheet, const Source& source) {
    constexpr double provisional = 100 * mm_per_pixel;  // for percentages, and for an empty drawing
    Size extent;
    Warnings unheard;
    walk(document, sheet, source, {{provisional, provisional}}, unheard, [&](const Figure& figure) {
        const double margin = figure.stroke ? figure.stroke_width / 2 : 0;
        extent.width = std::max(extent.width, figure.bounds.right + margin);
        extent.height = std::max(extent.height, figure.bounds.bottom + margin);
    });
    const auto pixels = [&](double mm) {
        return (mm >= min_page_mm ? mm : provisional) / mm_per_pixel;
    };
    return {pixels(extent.width), pixels(extent.height)};
}

// Rounded to a nanometre, so that "210mm" comes back from pixels as 210.
double millimetres(double pixels) {
    return std::round(pixels * mm_per_pixel * 1e6) / 1e6;
}

}  // namespace

Size read_page(const Document& document, const StyleSheet& sheet, const Source& source,
               Warnings& warnings) {
    const Element& root = document.root();
    Warnings unheard;  // the walk that draws will raise these
    LengthBasis basis;
    basis.font_size = Cascade(document, sheet, unheard).style_of(root, {}, basis).font_size;
    const auto side = [&](const char* name, Axis axis) -> std::optional<double> {
        // A part of the viewer's window says nothing about paper.
        const std::string value = lowercase(root.node.attribute(name).value());
        if (value.find_first_of("%v") != std::string::npos) {
            return std::nullopt;
        }
        return LengthAttributes{root, basis, warnings}.find(name, axis);
    };
    std::optional<double> width = side("width", Axis::x);
    std::optional<double> height = side("height", Axis::y);

    if (!width || !height) {
        const std::optional<ViewBox> box = read_view_box(root, unheard);
        if (box && box->size.width > 0 && box->size.height > 0) {
            const double aspect = box->size.width / box->size.height;
            width = width.value_or(height ? *height * aspect : box->size.width);
            height = height.value_or(*width / aspect);
        } else {
            warnings.add("the file gives no size, so the page ends where the drawing does",
                         root.where());
            const Dimensions extent = extent_of(document, sheet, source);
            width = width.value_or(extent.width);
            height = height.value_or(extent.height);
        }
    }
    const Size page{millimetres(*width), millimetres(*height)};
    const auto fits = [](double mm) { return mm >= min_page_mm && mm <= max_page_mm; };
    if (!fits(page.width) || !fits(page.height)) {
        source.fail(
            root.where(),
            fmt::format("{:g}x{:g} mm is outside the page size limit: sides of {} to {} mm. "
                        "Give <svg> a width and a height within it",
                        page.width, page.height, min_page_mm, max_page_mm));
    }
    return page;
}

}  // namespace plotd::svg
