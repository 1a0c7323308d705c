#include "plotd/clients/pdf_page/annotations.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <qpdf/QPDFAnnotationObjectHelper.hh>

namespace plotd::pdf {
namespace {

Object scaled(Object numbers, double unit, int depth = 2) {
    if (!numbers.isArray() || depth == 0) {
        return numbers.isNumber() ? Object::newReal(numbers.getNumericValue() * unit) : numbers;
    }
    std::vector<Object> items = items_of(numbers);
    for (Object& item : items) {
        item = scaled(item, unit, depth - 1);
    }
    return Object::newArray(items);
}

// Paints a highlight as plain quadrilaterals, because Poppler would paint it as a blend.
std::string paint_highlight(const Object& annotation, const Object& resources) {
    dictionary_in(resources, "/ExtGState")
        .replaceKey("/plotdHighlight", Object::parse("<</BM/Multiply>>"));
    const std::vector<double> colour = numbers_of(entry(annotation, "/C"));
    std::string content = fmt::format("q /plotdHighlight gs {:f} {}\n", fmt::join(colour, " "),
                                      colour.size() == 4 ? "k" : (colour.size() == 3 ? "rg" : "g"));
    const std::vector<double> numbers = numbers_of(entry(annotation, "/QuadPoints"));
    for (std::size_t i = 0; i + 8 <= numbers.size(); i += 8) {
        for (const std::size_t corner : {0, 2, 6, 4}) {
            content += to_operands(Position{numbers[i + corner], numbers[i + corner + 1]}) +
                       (corner == 0 ? " m " : " l ");
        }
        content += "f\n";
    }
    return content + "Q\n";
}

}  // namespace

Annotations take_annotations(const Object& page, int rotation, double unit,
                             const Object& resources) {
    Annotations result;
    for (Object annotation : items_of(entry(page, "/Annots"))) {
        if (!annotation.isDictionary()) {
            continue;
        }
        QPDFAnnotationObjectHelper helper(annotation);
        const int flags = helper.getFlags();
        Object type = entry(annotation, "/Subtype");
        if ((flags & (an_hidden | an_no_view)) != 0 || type.isNameAndEquals("/Popup")) {
            result.are_changed |= (flags & an_print) != 0;
            continue;
        }
        const std::string name = fmt::format("/plotdNote{}", result.content.size());
        // A form's field may need its appearance made afresh, which Poppler does.
        std::string content = type.isNameAndEquals("/Widget")
                                  ? ""
                                  : helper.getPageContentForAppearance(name, rotation);
        if (!content.empty()) {
            dictionary_in(resources, "/XObject").replaceKey(name, helper.getAppearanceStream("/N"));
        } else if (type.isNameAndEquals("/Highlight")) {
            content = paint_highlight(annotation, resources);
        }
        if (Object layer = entry(annotation, "/OC"); !layer.isNull() && !content.empty()) {
            dictionary_in(resources, "/Properties").replaceKey(name, layer);
            content = fmt::format("/OC {} BDC {} EMC\n", name, content);
        }
        result.content += content;
        result.are_translucent |= content.empty() && number_or(entry(annotation, "/CA"), 1) < 1;
        result.are_changed |= (flags & an_print) == 0 || !content.empty();
        if (content.empty() && number_or(entry(annotation, "/CA"), 1) > 0) {
            annotation.replaceKey("/F", Object::newInteger(flags | an_print));
            for (const char* const key : {"/Rect", "/QuadPoints", "/L", "/Vertices", "/InkList"}) {
                annotation.replaceKey(key, scaled(entry(annotation, key), unit));
            }
            // /P, /A and /Dest would bring other pages into the new file, and /CA would blend.
            for (const char* const key : {"/CA", "/P", "/A", "/Dest"}) {
                annotation.removeKey(key);
            }
            result.left.push_back(annotation);
        }
    }
    return result;
}

}  // namespace plotd::pdf
