// Reads PDF and PostScript by having Poppler and Ghostscript turn a page into SVG.

#include <fcntl.h>
#include <fmt/format.h>

#include "plotd/clients/readers/pdf/conversion_warnings.hpp"
#include "plotd/clients/readers/pdf/marked_svg.hpp"
#include "plotd/clients/readers/pdf/postscript.hpp"
#include "plotd/clients/readers/readers.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/scratch_folder.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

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

bool is_scan(const std::string& svg, const std::string& name, ReadOptions options) {
    if (svg.find("<image") == std::string::npos) {
        return false;
    }
    PathProbe probe;
    options.given.erase("layer");
    read_svg(svg, name, options)->draw(probe);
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
    const std::string place = fmt::format("{}: page {}", name, options.sheet());
    const WarningList warnings = pdf::warnings_of(facts, run, place);
    std::string svg = pdf::resolve_marks(std::move(run.out), facts, options.budget);

    ReadOptions reading = options;
    reading.is_pdf_page = true;
    for (const char* const key : {"sheet", "dpi", "font"}) {
        reading.given.erase(key);
    }
    if (!has_layers) {
        reading.given["by-colour"] = "on";
    }
    if (is_scan(svg, place, reading)) {
        throw Error(fmt::format("page {} is a scan or a photograph, and has no paths to plot",
                                options.sheet()));
    }
    std::unique_ptr<Drawing> drawing = read_svg(std::move(svg), place, reading);
    drawing->facts.sheets = facts.pages;
    drawing->facts.warnings = warnings;
    if (facts.pages > 1 && options.sheet() == 1) {
        drawing->facts.warnings.add(
            fmt::format("{}: only the first of its {} pages is drawn; --sheet chooses another",
                        name, facts.pages));
    }
    if (!has_layers) {
        drawing->facts.layers.clear();  // the SVG reader takes cairo's groups for layers
    }
    return drawing;
} catch (const Error& error) {
    const std::string message = error.what();
    throw Error(message.starts_with(name + ": ") ? message : name + ": " + message);
}

}  // namespace plotd
