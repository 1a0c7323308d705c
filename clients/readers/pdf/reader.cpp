#include "plotd/clients/readers/pdf/reader.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <charconv>
#include <sstream>

#include "plotd/clients/readers/pdf/converter.hpp"
#include "plotd/clients/readers/svg/reader.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/scratch_folder.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

// The lines of the SVG mean nothing to the user, so its warnings name the page.
class PdfPage final : public Drawing {
public:
    PdfPage(std::unique_ptr<Drawing> svg, std::string name, std::uint64_t number,
            std::uint64_t pages)
        : svg_(std::move(svg)), name_(std::move(name)), number_(number), pages_(pages) {}

    Open job() const override { return svg_->job(); }
    bool ends_at_page() const override { return true; }
    std::uint64_t sheets() const override { return pages_; }
    void draw(Canvas& canvas) override { svg_->draw(canvas); }

    std::vector<std::string> warnings() const override {
        std::vector<std::string> warnings = naming_page(svg_->warnings());
        if (pages_ > 1 && number_ == 1) {
            warnings.push_back(
                fmt::format("{}: only the first of its {} pages is drawn; --sheet chooses another",
                            name_, pages_));
        }
        return warnings;
    }

    std::vector<std::string> losses() const override { return naming_page(svg_->losses()); }

private:
    std::vector<std::string> naming_page(std::vector<std::string> warnings) const {
        for (std::string& warning : warnings) {
            warning.replace(0, warning.find(": "), fmt::format("{}: page {}", name_, number_));
        }
        return warnings;
    }

    std::unique_ptr<Drawing> svg_;
    std::string name_;
    std::uint64_t number_;
    std::uint64_t pages_;
};

// In points. PostScript that names no paper gets A4, or as much as its bounding box needs.
Size paper_for(std::string_view program) {
    constexpr std::string_view key = "%%BoundingBox:";
    const std::size_t at = program.find(key);
    std::istringstream box(
        std::string(at == program.npos ? "" : program.substr(at + key.size(), 80)));
    Rect needs;
    box >> needs.left >> needs.top >> needs.right >> needs.bottom;
    return {std::max(595.0, needs.right), std::max(842.0, needs.bottom)};
}

// Leaves it as in.pdf.
void write_as_pdf(std::string_view bytes, const std::filesystem::path& folder) {
    bytes.remove_prefix(bytes.starts_with("\xef\xbb\xbf") ? 3 : 0);
    // The last is the mark of an EPS file with a preview.
    const bool is_postscript =
        trim(bytes.substr(0, 64)).starts_with("%!") || bytes.starts_with("\xc5\xd0\xd3\xc6");
    if (!is_postscript && bytes.substr(0, 1024).find("%PDF-") == std::string_view::npos) {
        throw Error("it is neither PDF nor PostScript");
    }
    Descriptor::open(folder / (is_postscript ? "in.ps" : "in.pdf"), O_WRONLY | O_CREAT)
        .write(bytes);
    if (is_postscript) {
        const Size paper = paper_for(bytes);
        pdf::run_converter(
            {"gs", "-q", "-dSAFER", "-dBATCH", "-dNOPAUSE", "-dEPSCrop", "-dAutoRotatePages=/None",
             fmt::format("-dDEVICEWIDTHPOINTS={:.0f}", paper.width),
             fmt::format("-dDEVICEHEIGHTPOINTS={:.0f}", paper.height), "-sDEVICE=pdfwrite", "-o",
             "in.pdf", "in.ps"},
            "ghostscript", folder);
    }
}

// The title comes before the count, and may hold any text.
std::uint64_t count_pages(const std::filesystem::path& folder) {
    const std::string facts =
        '\n' + pdf::run_converter({"pdfinfo", "in.pdf"}, "poppler-utils", folder);
    const std::size_t digits = facts.find_first_of("0123456789", facts.rfind("\nPages:"));
    std::uint64_t pages = 0;
    std::from_chars(facts.data() + std::min(digits, facts.size()), facts.data() + facts.size(),
                    pages);
    return pages;
}

// Every path starts with a move, even one that has only curves.
class PathProbe final : public Canvas {
public:
    bool has_paths() {
        flush();
        return has_vertices_;
    }

private:
    void send(const DrawingCommand& command, std::uint64_t /*line*/) override {
        has_vertices_ |= std::holds_alternative<Vertices>(command);
    }

    bool has_vertices_ = false;
};

bool is_scan(const std::string& svg, const ReadOptions& options) {
    if (svg.find("<image") == std::string::npos) {
        return false;
    }
    PathProbe probe;
    read_svg(svg, "page", options)->draw(probe);
    return !probe.has_paths();
}

}  // namespace

std::unique_ptr<Drawing> read_pdf(std::string bytes, const std::string& name,
                                  const ReadOptions& options) try {
    const ScratchFolder folder;
    write_as_pdf(std::exchange(bytes, {}), folder.path());
    const std::uint64_t pages = count_pages(folder.path());
    if (options.sheet > pages) {
        throw Error(fmt::format("it has {}, so there is no page {}", counted(pages, "page"),
                                options.sheet));
    }
    const std::string page = std::to_string(options.sheet);
    std::string svg = pdf::run_converter(
        {"pdftocairo", "-svg", "-noshrink", "-nocenter", "-f", page, "-l", page, "in.pdf", "-"},
        "poppler-utils", folder.path());
    // Its lengths are points. Cairo 1.16 says so, but 1.18 gives them no unit.
    ReadOptions reading = options;
    reading.merges_near_colours = true;
    reading.sheet = 1;
    reading.dpi = 72;
    reading.font.clear();
    if (is_scan(svg, reading)) {
        throw Error(
            fmt::format("page {} is a scan or a photograph, and has no paths to plot", page));
    }
    return std::make_unique<PdfPage>(read_svg(std::move(svg), "page", reading), name, options.sheet,
                                     pages);
} catch (const Error& error) {
    throw Error(name + ": " + error.what());
}

}  // namespace plotd
