#include "plotd/clients/readers/pdf/postscript.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <sstream>

#include "plotd/clients/readers/kit/bytes.hpp"
#include "plotd/clients/readers/pdf/converter.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::pdf {
namespace {

bool mentions(std::string_view text, std::string_view words) {
    return text.find(words) != text.npos;
}

// The comments that open the file. Those of an EPS file that is placed in it come later.
std::string_view header_of(std::string_view program) {
    program = program.substr(0, 1 << 16);
    return program.substr(0, std::min(program.find("%%EndComments"), program.find("%%BeginDoc")));
}

// Empty if the file gives none.
Rect box_named(std::string_view key, std::string_view program) {
    std::size_t at = header_of(program).find(key);
    if (at != program.npos && trim(program.substr(at + key.size(), 20)).starts_with("(atend)")) {
        at = program.rfind(key);
    }
    std::istringstream numbers(
        std::string(at == program.npos ? "" : program.substr(at + key.size(), 200)));
    Rect box;
    numbers >> box.left >> box.top >> box.right >> box.bottom;
    return numbers && box.has_area() && Rect{-1e7, -1e7, 1e7, 1e7}.contains(box) ? box
                                                                                 : Rect::none();
}

Rect bounding_box(std::string_view program) {
    const Rect exact = box_named("%%HiResBoundingBox:", program);
    return exact.has_area() ? exact : box_named("%%BoundingBox:", program);
}

// Such a file is a drawing, whose page is its bounding box, and not a page that was printed.
bool is_figure(std::string_view program, const Rect& box) {
    const std::string_view header = header_of(program);
    const std::string_view first_line = header.substr(0, header.find_first_of("\r\n", 2));
    return box.has_area() && (mentions(first_line, "EPSF") || box.left < 0 || box.top < 0 ||
                              mentions(header, "Adobe_Illustrator") ||
                              mentions(header, "Adobe Illustrator") || mentions(header, "%AI"));
}

// Its paths start with Illustrator's operator `m`, which nothing in it can have defined.
bool lacks_procedures(std::string_view program) {
    if (mentions(program, "moveto")) {
        return false;
    }
    for (std::size_t at = program.find(" m", 1); at != program.npos;
         at = program.find(" m", at + 1)) {
        if (program[at - 1] >= '0' && program[at - 1] <= '9' &&
            trim(program.substr(at + 2, 1)).empty()) {
            return true;
        }
    }
    return mentions(program, ") Tx");
}

}  // namespace

std::string_view postscript_in(std::string_view bytes) {
    // An EPS file with a preview starts with the place and the length of its PostScript.
    if (bytes.starts_with("\xc5\xd0\xd3\xc6") && bytes.size() >= 12) {
        const auto number_at = [&](std::size_t at) {
            return std::min(static_cast<std::size_t>(Bytes{bytes.substr(at)}.whole(4)),
                            bytes.size());
        };
        return bytes.substr(number_at(4), number_at(8));
    }
    bytes.remove_prefix(bytes.starts_with("\xef\xbb\xbf") ? 3 : 0);
    return trim(bytes.substr(0, 64)).starts_with("%!") ? bytes : "";
}

InputFile convert_postscript(std::string_view program, const std::filesystem::path& folder) {
    const Rect box = bounding_box(program);
    if (lacks_procedures(program)) {
        Descriptor::open(folder / "in.ai", O_WRONLY | O_CREAT).write(program);
        return {"in.ai", box};
    }
    Descriptor::open(folder / "in.ps", O_WRONLY | O_CREAT).write(program);
    // PostScript that names no paper gets A4, or as much as its bounding box needs.
    std::string before = fmt::format("<</PageSize [{:f} {:f}]>> setpagedevice",
                                     std::max(595.276, box.right), std::max(841.89, box.bottom));
    InputFile result{"in.pdf"};
    // Ghostscript's own cropping rounds the page, and knows no (atend).
    if (is_figure(program, box)) {
        constexpr double margin = 8;
        before = fmt::format(
            "<</PageSize [{:.0f} {:.0f}] /Install {{{:f} {:f} translate}}>> setpagedevice "
            "userdict /setpagedevice {{pop}} put",
            box.width() + 2 * margin, box.height() + 2 * margin, margin - box.left,
            margin - box.top);
        result.box = {margin, margin, margin + box.width(), margin + box.height()};
    }
    const char* const after =
        "systemdict begin currentpagedevice /PageCount get 0 eq {showpage} if";
    // Stencils would be packed as a fax, which qpdf cannot unpack.
    run_converter({"gs", "-q", "-dSAFER", "-dBATCH", "-dNOPAUSE", "-dNOEPS",
                   "-dAutoRotatePages=/None", "-dMonoImageFilter=/FlateEncode", "-sDEVICE=pdfwrite",
                   "-o", "in.pdf", "-c", before, "-f", "in.ps", "-c", after},
                  "ghostscript", folder);
    return result;
}

}  // namespace plotd::pdf
