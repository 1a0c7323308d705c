// Reads PDF and PostScript by having Poppler and Ghostscript turn a page into SVG.

#include <fcntl.h>
#include <fmt/format.h>

#include <charconv>

#include "plotd/clients/readers/pdf/conversion_warnings.hpp"
#include "plotd/clients/readers/pdf/marked_svg.hpp"
#include "plotd/clients/readers/pdf/postscript.hpp"
#include "plotd/clients/readers/readers.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/scratch_folder.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

// The name that the SVG reader is given.
constexpr std::string_view svg_name = "page";

struct PageInFile {
    std::string name;
    std::uint64_t number;
    std::uint64_t pages;
    bool has_layers;
    std::map<std::size_t, std::string> pictures;  // by their lines in the SVG
    WarningList own;                              // beside those of the SVG
};

// The lines of the SVG mean nothing to the user, so its warnings name the page.
class PdfPage final : public Drawing {
public:
    PdfPage(std::unique_ptr<Drawing> svg, PageInFile page)
        : Drawing(svg->facts()), svg_(std::move(svg)), page_(std::move(page)) {
        facts_.sheets = page_.pages;
        facts_.notes.clear();
        if (!page_.has_layers) {
            facts_.layers.clear();  // the SVG reader takes cairo's groups for layers
        }
    }

    void draw(Canvas& canvas) override {
        svg_->draw(canvas);
        facts_.warnings = {reworded(svg_->warnings(), page_.own.all),
                           reworded(svg_->losses(), page_.own.losses),
                           reworded(svg_->facts().warnings.on_raster, page_.own.on_raster)};
        if (page_.pages > 1 && page_.number == 1) {
            facts_.warnings.add(
                fmt::format("{}: only the first of its {} pages is drawn; --sheet chooses another",
                            page_.name, page_.pages));
        }
    }

private:
    std::vector<std::string> reworded(std::vector<std::string> warnings,
                                      std::span<const std::string> own) const {
        for (std::string& warning : warnings) {
            std::size_t line = 0;
            std::from_chars(warning.data() + svg_name.size() + 1, warning.data() + warning.size(),
                            line);
            const auto picture = page_.pictures.find(line);
            warning = picture == page_.pictures.end()
                          ? warning.substr(warning.find(": ") + 2)
                          : fmt::format("{} is left out{}", picture->second,
                                        warning.substr(warning.rfind(" (")));
        }
        std::ranges::copy(own, std::back_inserter(warnings));
        for (std::string& warning : warnings) {
            warning = fmt::format("{}: page {}: {}", page_.name, page_.number, warning);
        }
        return warnings;
    }

    std::unique_ptr<Drawing> svg_;
    PageInFile page_;
};

pdf::InputFile write_input(std::string_view bytes, const std::filesystem::path& folder) {
    if (const std::string_view program = pdf::postscript_in(bytes); !program.empty()) {
        return pdf::convert_postscript(program, folder);
    }
    if (bytes.substr(0, 1024).find("%PDF-") == std::string_view::npos) {
        throw Error("it is neither PDF nor PostScript");
    }
    Descriptor::open(folder / "in.pdf", O_WRONLY | O_CREAT).write(bytes);
    return {"in.pdf"};
}

pdf::PageFacts prepare_page(const pdf::InputFile& input, const ReadOptions& options,
                            const std::filesystem::path& folder) {
    const Rect& box = input.box;
    std::vector<std::string> command{
        program_beside_this("plotd-pdf"), input.name, std::to_string(options.sheet()),
        std::to_string(options.budget.allowance() - options.budget.spent()),
        box.has_area()
            ? fmt::format("{:f} {:f} {:f} {:f}", box.left, box.top, box.right, box.bottom)
            : ""};
    std::ranges::copy(options.list("layer"), std::back_inserter(command));
    pdf::PageFacts facts =
        pdf::PageFacts::read(pdf::run_converter(std::move(command), nullptr, folder).out);
    options.budget.spend(facts.steps);
    return facts;
}

// The SVG reader's errors name a line, and an element that the user never saw.
std::unique_ptr<Drawing> read_page(std::string svg, const ReadOptions& options) try {
    return read_svg(std::move(svg), std::string(svg_name), options);
} catch (const Error& error) {
    const std::string_view message = error.what();
    if (!message.starts_with(svg_name)) {
        throw;
    }
    const std::string_view cause = message.substr(message.find(": ") + 2);
    throw Error(std::string(cause.substr(0, cause.find(". Give <svg>"))));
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

bool is_scan(const std::string& svg, ReadOptions options) {
    if (svg.find("<image") == std::string::npos) {
        return false;
    }
    PathProbe probe;
    options.given.erase("layer");
    read_page(svg, options)->draw(probe);
    return !probe.has_paths();
}

}  // namespace

std::unique_ptr<Drawing> read_pdf(std::string bytes, const std::string& name,
                                  const ReadOptions& options) try {
    const ScratchFolder folder;
    const std::size_t file_bytes = bytes.size();
    const pdf::InputFile input = write_input(std::exchange(bytes, {}), folder.path());
    const pdf::PageFacts facts = prepare_page(input, options, folder.path());
    const bool has_layers = !facts.layers.empty();
    if (!has_layers && options.given.contains("layer")) {
        throw Error(fmt::format("page {} has no layers", options.sheet()));
    }

    const std::string page = std::to_string(facts.is_rewritten ? 1 : options.sheet());
    ChildOutcome run =
        pdf::run_converter({"pdftocairo", "-svg", "-noshrink", "-nocenter", "-f", page, "-l", page,
                            facts.is_rewritten ? pdf::prepared_file : input.name, "-"},
                           "poppler-utils", folder.path());
    options.budget.earn_unpacked(file_bytes, run.out.size());
    WarningList own = pdf::warnings_of(facts, run);
    pdf::MarkedSvg svg = pdf::resolve_marks(std::move(run.out), facts, options.budget);

    ReadOptions reading = options;
    reading.is_pdf_page = true;
    for (const char* const key : {"sheet", "dpi", "font"}) {
        reading.given.erase(key);
    }
    if (!has_layers) {
        reading.given["by-colour"] = "on";
    }
    if (is_scan(svg.text, reading)) {
        throw Error(fmt::format("page {} is a scan or a photograph, and has no paths to plot",
                                options.sheet()));
    }
    return std::make_unique<PdfPage>(read_page(std::move(svg.text), reading),
                                     PageInFile{name, options.sheet(), facts.pages, has_layers,
                                                std::move(svg.losses), std::move(own)});
} catch (const Error& error) {
    throw Error(name + ": " + error.what());
}

}  // namespace plotd
