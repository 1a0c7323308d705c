// Reads HP-GL and HP-GL/2 files, bare or wrapped in PCL or PJL.

#include "plotd/clients/readers/hpgl/plotter.hpp"
#include "plotd/clients/readers/kit/encoding.hpp"
#include "plotd/clients/readers/readers.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {

std::unique_ptr<Drawing> read_hpgl(std::string bytes, const std::string& name,
                                   const ReadOptions& options) {
    const std::string text = decode_text(std::move(bytes), name);
    hpgl_reader::Scanner scanner(source_of(text));
    hpgl_reader::Plotter plotter(scanner, name, options);
    const std::uint64_t wanted = options.sheet();
    std::unique_ptr<Drawing> chosen;
    std::uint64_t sheets = 0;
    WarningList remarks;
    for (bool has_more = true; has_more;) {
        if (sheets + 1 != wanted) {
            plotter.skip_dashes();
        }
        has_more = plotter.run();
        if (!plotter.is_sheet_empty() || sheets == 0) {
            std::unique_ptr<Drawing> sheet = plotter.take_sheet();
            chosen = ++sheets == wanted ? std::move(sheet) : std::move(chosen);
        } else {
            remarks = plotter.take_sheet()->facts.warnings;  // all of a last sheet may be left out
        }
    }
    if (!chosen) {
        throw Error(fmt::format("{}: it has only {}", name, counted(sheets, "sheet")));
    }
    if (sheets > 1) {
        remarks.add(fmt::format("{}: this is sheet {} of {}; choose another with --sheet", name,
                                wanted, sheets));
    }
    chosen->facts.sheets = sheets;
    remarks.on_lines.losses = remarks.on_looks.losses = {};  // they are not of the chosen sheet
    chosen->facts.warnings.append(remarks);
    return chosen;
}

}  // namespace plotd
