#include "plotd/clients/readers/svg/page.hpp"

#include <fmt/format.h>

#include "plotd/clients/readers/svg/producer.hpp"
#include "plotd/clients/readers/svg/style.hpp"
#include "plotd/clients/readers/svg/viewport.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::svg {
namespace {

// From the origin, or from the drawing's near edges if it begins before that, to its far edges.
Rect extent_of(const Document& document, const StyleSheet& sheet, PageFrame frame) {
    const double provisional = 100 * frame.pixel;  // for percentages, and for an empty drawing
    Rect shapes = Rect::none();
    Rect ink = Rect::none();
    Warnings discarded;
    frame.size = frame.root = {provisional, provisional};
    walk(document, sheet, {frame}, discarded, [&](const Figure& figure) {
        if (figure.where == document.root().where()) {
            return;  // the background
        }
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

// A width or a height. It has both parts only in calc().
struct Side {
    double pixels = 0;
    double mm = 0;

    double length(double pixel) const { return pixels * pixel + mm; }
    Side times(double factor) const { return {pixels * factor, mm * factor}; }
};

// Nothing for a part of the viewer's window, which has no size here.
std::optional<Side> parse_side(std::string_view text, LengthBasis basis) {
    const double unknown = std::numeric_limits<double>::quiet_NaN();
    basis.viewport = basis.root_viewport = {unknown, unknown};
    const std::optional<double> length = parse_length(text, Axis::x, basis);
    basis.inch *= 2;
    const std::optional<double> longer = parse_length(text, Axis::x, basis);
    if (!length || !longer) {
        return std::nullopt;
    }
    const double physical = *longer - *length;
    return Side{*length - physical, physical * mm_per_pixel};
}

// What the root says of its size. Where it has a viewBox, it has both sides.
struct RootSize {
    std::optional<Side> width;
    std::optional<Side> height;
    bool has_view_box = false;

    std::optional<Dimensions> pixels() const {
        return width && height && width->mm == 0 && height->mm == 0
                   ? std::optional(Dimensions{width->pixels, height->pixels})
                   : std::nullopt;
    }
    bool is_physical() const { return width && height && width->mm != 0 && height->mm != 0; }
};

RootSize read_root_size(const Document& document, const StyleSheet& sheet, Warnings& warnings) {
    const Element& root = document.root();
    Warnings discarded;  // the walk that draws will raise these
    Cascade cascade(document, sheet, discarded);
    LengthBasis basis;
    const Style style = cascade.style_of(root, {}, basis);
    basis = style.basis_within(basis);
    // Pixels in CSS are how a web page showed the drawing, and not its size.
    const auto side = [&](const char* name) {
        LengthAttributes{root, basis, warnings}.find(name, Axis::x);  // warns of a wrong one
        std::optional<Side> found = parse_side(root.node.attribute(name).value(), basis);
        for (const Declaration& declaration : cascade.declarations()) {
            const std::optional<Side> styled = is_keyword(declaration.name, name)
                                                   ? parse_side(declaration.value, basis)
                                                   : std::nullopt;
            found = styled && styled->mm != 0 ? styled : found;
        }
        return found;
    };
    RootSize size{side("width"), side("height")};
    const std::optional<ViewBox> box = read_view_box(root, discarded);
    if (box && box->size.width > 0 && box->size.height > 0) {
        const double aspect = box->size.width / box->size.height;
        size.width =
            size.width.value_or(size.height ? size.height->times(aspect) : Side{box->size.width});
        size.height = size.height.value_or(size.width->times(1 / aspect));
        size.has_view_box = true;
    }
    return size;
}

struct PaperMatch {
    std::string_view name;
    Size size;
    double dpi;
};

// Programs round a page up or down to whole pixels.
std::optional<PaperMatch> match_paper(std::optional<Dimensions> pixels,
                                      std::span<const double> dpis) {
    constexpr std::array names{"A4", "Letter", "A3", "A5",      "A2", "A1",
                               "A0", "A6",     "B4", "Tabloid", "B5", "Legal"};
    for (const double dpi : pixels ? dpis : std::span<const double>()) {
        for (const char* const name : names) {
            const Size upright = parse_size(name);
            const Size size = pixels->width > pixels->height ? upright.turned() : upright;
            if (std::abs(size.width * dpi / 25.4 - pixels->width) < 0.99 &&
                std::abs(size.height * dpi / 25.4 - pixels->height) < 0.99) {
                return PaperMatch{name, size, dpi};
            }
        }
    }
    return std::nullopt;
}

// Tells the user how long the file's pixels were taken to be.
std::string note_on_size(const Producer& producer, std::optional<Dimensions> pixels, double dpi,
                         Size page) {
    const std::string size = fmt::format("{:g} × {:g} mm", std::round(page.width * 10) / 10,
                                         std::round(page.height * 10) / 10);
    if (producer.has_fixed_unit) {
        return fmt::format(
            "{} counts {:g} pixels to an inch, so the page is {}; --dpi changes that",
            printable(producer.name), dpi, size);
    }
    if (const std::optional<PaperMatch> paper = match_paper(pixels, producer.dpis)) {
        return fmt::format(
            "{} wrote a page that is {} at {:g} pixels to an inch, so it is taken as {}; --dpi "
            "changes that",
            producer.name, paper->name, dpi, size);
    }
    const std::optional<PaperMatch> hint = match_paper(pixels, std::array{96.0, 72.0, 90.0, 300.0});
    return fmt::format(
        "{} does not say how long its pixels are. At {:g} to an inch, the page is {}; {}",
        producer.name.empty() ? "the file" : producer.name, dpi, size,
        hint && hint->dpi != dpi ? fmt::format("--dpi {:g} makes it {}", hint->dpi, hint->name)
                                 : "--dpi changes that");
}

Pages first_page(const Document& document, const StyleSheet& sheet, std::optional<double> given_dpi,
                 Warnings& warnings) {
    const RootSize root = read_root_size(document, sheet, warnings);
    const Producer producer = find_producer(document);
    const std::optional<PaperMatch> paper = match_paper(root.pixels(), producer.dpis);
    const double usual_dpi = producer.has_fixed_unit ? producer.dpis.front() : css_dpi;
    const double dpi = given_dpi.value_or(paper ? paper->dpi : usual_dpi);
    PageFrame frame{.pixel = 25.4 / dpi, .inch = producer.converts_units ? dpi : css_dpi};
    Rect extent;
    if (!root.width || !root.height) {
        warnings.add("the file gives no size, so the page ends where the drawing does",
                     document.root().where());
        extent = extent_of(document, sheet, frame);
    }
    frame.corner = {root.width ? 0 : extent.left, root.height ? 0 : extent.top};
    frame.size = frame.root =
        rounded({root.width ? root.width->length(frame.pixel) : extent.width(),
                 root.height ? root.height->length(frame.pixel) : extent.height()});
    if (paper && paper->dpi == dpi) {
        frame.size = paper->size;
        frame.rounding = std::max(
            {0.0, frame.root.width - frame.size.width, frame.root.height - frame.size.height});
    }
    Pages pages{frame};
    if (!given_dpi && !(root.is_physical() && (root.has_view_box || dpi == css_dpi))) {
        pages.notes.push_back(document.source().name() + ": " +
                              note_on_size(producer, root.pixels(), dpi, frame.size));
    }
    return pages;
}

// Its place and size are in the root's user units.
PageFrame inkscape_page(const Element& page, const Element& root, PageFrame frame,
                        Warnings& warnings) {
    const Dimensions area{frame.root.width / frame.pixel, frame.root.height / frame.pixel};
    const Affine to_area = fit_viewport(root, area, warnings).value_or(Viewport{}).to_area;
    const Position scale{to_area.a * frame.pixel, to_area.d * frame.pixel};
    const LengthBasis basis;
    const LengthAttributes own{page, basis, warnings};
    frame.rounding = 0;
    frame.corner = {own.get("x", Axis::x) * scale.x, own.get("y", Axis::y) * scale.y};
    frame.size =
        rounded({own.get("width", Axis::x) * scale.x, own.get("height", Axis::y) * scale.y});
    return frame;
}

}  // namespace

Pages read_pages(const Document& document, const StyleSheet& sheet, const ReadOptions& options,
                 Warnings& warnings) {
    const Element& root = document.root();
    Pages result = first_page(document, sheet, options.values().find<double>("dpi"), warnings);
    PageFrame& frame = result.chosen;
    std::vector<const Element*> pages;
    for (const Element& element : document.elements()) {
        if (element.tag == Tag::other && element.local_name() == "page" &&
            element.parent()->local_name() == "namedview") {
            pages.push_back(&element);
        }
    }
    const std::size_t count = std::max<std::size_t>(pages.size(), 1);
    const std::uint64_t wanted = options.sheet();
    if (wanted > count) {
        document.source().fail(root.where(), fmt::format("it has {}, so there is no page {}",
                                                         counted(count, "page"), wanted));
    }
    if (wanted > 1) {
        frame = inkscape_page(*pages[wanted - 1], root, frame, warnings);
    }
    for (std::size_t i = 1; wanted == 1 && i < count; ++i) {
        warnings.add("pages after the first are left out; --sheet chooses one", pages[i]->where());
    }
    const auto fits = [](double mm) { return mm >= min_page_mm && mm <= max_page_mm; };
    if (!fits(frame.size.width) || !fits(frame.size.height)) {
        document.source().fail(
            root.where(),
            fmt::format("{:g}x{:g} mm is outside the page size limit: sides of {} to {} mm{}",
                        frame.size.width, frame.size.height, min_page_mm, max_page_mm,
                        options.is_pdf_page ? "" : ". Give <svg> a width and a height within it"));
    }
    result.count = count;
    return result;
}

}  // namespace plotd::svg
