// Reads PDF and PostScript by having Poppler and Ghostscript turn a page into SVG.

#include <fcntl.h>
#include <fmt/format.h>
#include <fontconfig/fontconfig.h>

#include "plotd/clients/readers/pdf/converter.hpp"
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
    pdf::PageFacts facts = pdf::PageFacts::read(pdf::run_converter(command, nullptr, folder).out);
    options.budget.spend(facts.steps);
    return facts;
}

bool has_font_for(std::string_view language) {
    const std::string query = fmt::format(":lang={}", language);
    const std::unique_ptr<FcPattern, void (*)(FcPattern*)> wanted(
        FcNameParse(reinterpret_cast<const FcChar8*>(query.c_str())), FcPatternDestroy);
    const std::unique_ptr<FcFontSet, void (*)(FcFontSet*)> found(
        FcFontList(nullptr, wanted.get(), nullptr), FcFontSetDestroy);
    return found && found->nfont > 0;
}

// Poppler goes on after these faults, and ends as if all were well. A viewer that has the fonts
// shows the text. Empty if no text is lost.
std::string cause_of_lost_text(const pdf::PageFacts& facts, std::string_view errors) {
    if (errors.find("Missing language pack") != errors.npos) {
        return "install the package poppler-data";
    }
    for (const std::string_view fault : {"Couldn't find a font", "Couldn't create a font"}) {
        if (const std::size_t at = errors.find(fault); at != errors.npos) {
            return printable(errors.substr(at, errors.find('\n', at) - at));
        }
    }
    for (const std::string_view language : split(facts.languages, '\n')) {
        if (!language.empty() && !has_font_for(language)) {
            return "its Chinese, Japanese or Korean font is not in the file. Install one, such as "
                   "the package fonts-noto-cjk";
        }
    }
    return {};
}

// What went amiss in pdftocairo's `run`, and left no mark in its SVG. Throws if cairo gave up.
WarningList warnings_of(const pdf::PageFacts& facts, const ChildOutcome& run,
                        const std::string& place) {
    if (const std::size_t at = run.errors.find("cairo error"); at != std::string::npos) {
        throw Error("pdftocairo cannot read it: " + printable(trim(run.errors.substr(at, 100))));
    }
    WarningList warnings;
    if (const std::string cause = cause_of_lost_text(facts, run.errors); !cause.empty()) {
        warnings.add_loss(place + ": some text is left out: " + cause);
    }
    // Cairo 1.16 writes a glyph that is more than paths as squares of one point.
    const std::string_view definitions =
        std::string_view(run.out).substr(0, run.out.find("</defs>"));
    if (definitions.find("width=\"1\" height=\"1\"/>\n<rect") != definitions.npos) {
        warnings.add_loss(place + ": the letters of a Type 3 font are drawn as coarse pixels");
    }
    for (const std::string_view remark : split(facts.remarks, '\n')) {
        if (!remark.empty()) {
            warnings.add(fmt::format("{}: {}", place, remark));
        }
    }
    return warnings;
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
    const WarningList warnings = warnings_of(facts, run, place);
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
