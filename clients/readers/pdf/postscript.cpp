#include "plotd/clients/readers/pdf/postscript.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <sstream>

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

bool is_illustrators(std::string_view program) {
    const std::string_view header = header_of(program);
    return mentions(header, "Adobe_Illustrator") || mentions(header, "\n%AI") ||
           mentions(header, "\r%AI") || mentions(header, "Adobe Illustrator") ||
           mentions(program, "%AI5_BeginLayer");
}

// A file that has its procedures must define some before its artwork.
bool lacks_procedures(std::string_view program) {
    const std::string_view prolog = program.substr(0, program.find("%%EndSetup"));
    return !mentions(prolog, " def") && !mentions(prolog, "}def");
}

}  // namespace

std::string_view postscript_in(std::string_view bytes) {
    // An EPS file with a preview starts with the place and the length of its PostScript.
    if (bytes.starts_with("\xc5\xd0\xd3\xc6") && bytes.size() >= 12) {
        const auto number_at = [&](std::size_t at) {
            std::size_t number = 0;
            for (std::size_t i = 4; i-- > 0;) {
                number = number << 8 | static_cast<unsigned char>(bytes[at + i]);
            }
            return std::min(number, bytes.size());
        };
        return bytes.substr(number_at(4), number_at(8));
    }
    bytes.remove_prefix(bytes.starts_with("\xef\xbb\xbf") ? 3 : 0);
    return trim(bytes.substr(0, 64)).starts_with("%!") ? bytes : "";
}

InputFile convert_postscript(std::string_view program, const std::filesystem::path& folder) {
    const Rect box = bounding_box(program);
    const bool is_artwork = is_illustrators(program);
    const char* const name = is_artwork && lacks_procedures(program) ? "in.ai" : "in.ps";
    Descriptor::open(folder / name, O_WRONLY | O_CREAT).write(program);
    if (std::string_view(name) == "in.ai") {
        return {name, box};
    }
    std::vector<std::string> command{"gs", "-q", "-dSAFER", "-dBATCH", "-dNOPAUSE",
                                     "-dAutoRotatePages=/None", "-sDEVICE=pdfwrite", "-o", "in.pdf",
                                     // qpdf cannot unpack the fax code that stencils would get.
                                     "-dMonoImageFilter=/FlateEncode"};
    const auto add_paper = [&](double width, double height) {
        command.push_back(fmt::format("-dDEVICEWIDTHPOINTS={:.0f}", std::ceil(width)));
        command.push_back(fmt::format("-dDEVICEHEIGHTPOINTS={:.0f}", std::ceil(height)));
    };
    const std::string_view first_line = program.substr(0, program.find_first_of("\r\n", 2));
    const bool is_figure = box.has_area() && (is_artwork || mentions(first_line, "EPSF"));
    // Ghostscript's own cropping rounds the page, and knows no (atend).
    constexpr double margin = 8;
    if (is_figure) {
        add_paper(box.width() + 2 * margin, box.height() + 2 * margin);
        command.insert(
            command.end(),
            {"-dFIXEDMEDIA", "-dNOEPS", "-c",
             fmt::format("<</Install {{{:f} {:f} translate}}>> setpagedevice "
                         "userdict /showpage {{}} put userdict /setpagedevice {{pop}} put",
                         margin - box.left, margin - box.top),
             "-f", name, "-c", "systemdict /showpage get exec"});
    } else {
        // PostScript that names no paper gets A4, or as much as its bounding box needs.
        add_paper(std::max(595.0, box.right), std::max(842.0, box.bottom));
        command.emplace_back(name);
    }
    run_converter(std::move(command), "ghostscript", folder);
    return {"in.pdf", is_figure ? Rect{margin, margin, margin + box.width(), margin + box.height()}
                                : Rect::none()};
}

}  // namespace plotd::pdf
