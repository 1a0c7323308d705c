// plotd-pdf: prepares one page of a PDF for pdftocairo, and prints its PageFacts. plotctl runs it.
// It is a program of its own so that it can be limited, and so that only PDFs pay to load qpdf.
//
//     plotd-pdf FILE PAGE STEPS BOX [LAYER...]
//
// BOX, if it is not empty, is four numbers that stand in for the page's own.

#include <fcntl.h>
#include <fmt/format.h>

#include <iostream>
#include <qpdf/QPDFPageObjectHelper.hh>
#include <qpdf/QPDFWriter.hh>

#include "plotd/clients/pdf_page/annotations.hpp"
#include "plotd/clients/pdf_page/illustrator.hpp"
#include "plotd/clients/pdf_page/rewriter.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::pdf {
namespace {

// What a viewer shows of a page's own space.
struct View {
    Rect box;
    int rotation;  // clockwise
    double unit;   // in points

    Affine to_page() const {
        const Affine turn = Affine::rotation(rotation) * Affine::scaling(unit, -unit);
        const Rect turned = bounds_after(turn, box);
        return Affine::translation({-turned.left, -turned.top}) * turn;
    }

    Size points() const {
        const Size size{box.width() * unit, box.height() * unit};
        return rotation % 180 == 0 ? size : size.turned();
    }
};

View view_of(QPDFPageObjectHelper page) {
    Rect box = rectangle_of(page.getAttribute("/MediaBox", false));
    box = box.has_area() ? box : Rect{0, 0, 612, 792};
    const Rect cropped = box.intersection(rectangle_of(page.getAttribute("/CropBox", false)));
    const double turns = std::fmod(number_or(page.getAttribute("/Rotate", false), 0) / 90, 4);
    const double unit = number_or(entry(page.getObjectHandle(), "/UserUnit"), 1);
    return {cropped.has_area() ? cropped : box,
            turns == std::floor(turns) ? static_cast<int>(turns + 4) % 4 * 90 : 0,
            unit > 0 ? unit : 1};
}

// The content is put in a form, since a page's own scale does not apply to its patterns.
void write_as_only_page(QPDF& file, const View& view, const std::string& content,
                        const Object& resources, const std::vector<Object>& annotations) {
    Object form = new_form(file, content, view.box.grown(1), resources);
    form.getDict().replaceKey(
        "/Matrix",
        Object::parse(fmt::format("[{}]", to_operands(Affine::scaling(view.unit, view.unit)))));
    Object pages = file.makeIndirectObject(Object::parse("<</Type/Pages/Count 1>>"));
    Object page = file.makeIndirectObject(
        Object::parse(fmt::format("<</Type/Page/Rotate {}>>", view.rotation)));
    pages.replaceKey("/Kids", Object::newArray({page}));
    page.replaceKey("/Parent", pages);
    page.replaceKey("/MediaBox",
                    to_array(bounds_after(Affine::scaling(view.unit, view.unit), view.box)));
    page.replaceKey("/Contents", Object::newStream(&file, "/All Do"));
    page.replaceKey("/Annots", Object::newArray(annotations));
    dictionary_in(dictionary_in(page, "/Resources"), "/XObject").replaceKey("/All", form);

    Object root = file.getRoot();
    for (const std::string& key : root.getKeys()) {
        if (key != "/Type" && key != "/OCProperties" && key != "/AcroForm") {
            root.removeKey(key);
        }
    }
    root.replaceKey("/Pages", pages);
    QPDFWriter writer(file, prepared_file);
    writer.setPreserveEncryption(false);
    writer.setObjectStreamMode(qpdf_o_disable);
    writer.setCompressStreams(false);
    writer.setDecodeLevel(qpdf_dl_none);
    writer.setStaticID(true);
    writer.write();
}

void prepare(std::span<const std::string> arguments, const Budget& budget, PageFacts& facts) {
    const std::string& path = arguments[0];
    Rect given_box = rectangle_of(Object::parse('[' + arguments[3] + ']'));
    QPDF file;
    file.setSuppressWarnings(true);
    if (path.ends_with(".ai")) {
        translate_illustrator(Descriptor::open(path, O_RDONLY).read_all(max_input_bytes),
                              std::exchange(given_box, Rect::none()), file);
        facts.is_rewritten = true;
    } else {
        file.processFile(path.c_str());
    }
    facts.pages = file.getAllPages().size();
    const std::uint64_t number = std::stoull(arguments[1]);
    if (number > facts.pages) {
        throw Error(
            fmt::format("it has {}, so there is no page {}", counted(facts.pages, "page"), number));
    }
    const Object page = file.getAllPages()[number - 1];
    View view = view_of(page);
    view.box = given_box.has_area() ? given_box : view.box;
    facts.points = view.points();

    std::string content;
    for (Object part : items_of(entry(page, "/Contents"))) {
        content.append(part.isStream() ? decode_content(part, budget) : "").append("\n");
    }
    const Object resources = Object::newDictionary();
    dictionary_in(resources, "/XObject")
        .replaceKey("/plotdPage",
                    new_form(file, std::exchange(content, {}), view.box.grown(1),
                             QPDFPageObjectHelper(page).getAttribute("/Resources", false)));
    const Annotations annotations = take_annotations(page, view.rotation, view.unit, resources);
    Rewriter rewriter(file, resources, facts.points, view.to_page(), budget);
    content =
        rewriter.rewrite_page("/plotdPage Do\n" + annotations.content, annotations.are_translucent);

    // Without PDF content, Illustrator saves a page that has only a notice, in the user's language.
    const std::string_view text = rewriter.sole_text();
    if (!entry(entry(page, "/PieceInfo"), "/Illustrator").isNull() &&
        text.find("Illustrator") != text.npos && text.find("PDF") != text.npos) {
        throw Error(
            "it was saved without PDF content. Save it again in Illustrator, with "
            "\"Create PDF Compatible File\"");
    }
    facts.marks = rewriter.marks();
    facts.remarks = join(rewriter.remarks(), "\n");
    facts.languages = join(rewriter.languages(), "\n");
    facts.layers = rewriter.layers().declarations();
    facts.is_rewritten |= rewriter.layers().switch_on(arguments.subspan(4)) ||
                          rewriter.has_changed_file() || annotations.are_changed ||
                          view.unit != 1 || given_box.has_area() || file.anyWarnings();
    if (facts.is_rewritten) {
        write_as_only_page(file, view, content, resources, annotations.left);
    }
}

std::string run(std::span<const std::string> arguments) try {
    if (arguments.size() < 4) {
        throw Error("plotd-pdf is a part of plotctl, which runs it to read a PDF file");
    }
    const Budget budget = Budget().for_job(std::stoull(arguments[2]));
    PageFacts facts;
    try {
        prepare(arguments, budget, facts);
    } catch (const OverBudget&) {
        // plotctl charges these steps to its own budget, and reports the limit itself.
    }
    facts.steps = budget.spent();
    return facts.text();
} catch (const QPDFExc& error) {
    throw Error(error.getErrorCode() == qpdf_e_password
                    ? "it needs a password. Save a copy without one"
                    : "it is damaged: " + error.getMessageDetail());
}

}  // namespace
}  // namespace plotd::pdf

int main(int count, char** words) try {
    std::cout << plotd::pdf::run(std::vector<std::string>(words + 1, words + count));
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
