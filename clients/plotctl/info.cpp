// Measures a file by a dry run on a private daemon.

#include <fmt/format.h>

#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/print.hpp"
#include "plotd/clients/plotctl/private_daemon.hpp"
#include "plotd/clients/plotctl/sending.hpp"
#include "plotd/clients/readers/formats.hpp"
#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/limits.hpp"
#include "plotd/protocol/text/json.hpp"

namespace plotd::cli {
namespace {

struct LayerInfo {
    std::string name;
    PenReport ink;

    static void fields(auto& self, auto&& visit) {
        visit("name", self.name);
        visit("colour", self.ink.colour);
        visit("strokes", self.ink.strokes);
        visit("drawn_mm", self.ink.drawn_mm);
        visit("bounds", self.ink.bounds);
    }
};

struct FileInfo {
    JobReport job;
    std::uint64_t sheets = 1;
    std::vector<LayerInfo> layers;
};

// The device is a G-code plotter without a size, which takes any page and hatches its fills.
JobReport measure(Drawing& drawing, Client& client, const Arguments& arguments) {
    Open job = job_for(drawing, arguments);
    job.devices = {"gcode"};
    job.options["dry-run"] = "on";
    return send(drawing, job, client, arguments);
}

FileInfo examine(const Arguments& arguments) {
    PrivateDaemon daemon("gcode", {});
    const std::unique_ptr<Drawing> drawing = open_drawing(arguments.input, arguments.reading);
    FileInfo info{measure(*drawing, daemon.client(), arguments), drawing->sheets()};
    info.job.estimate_s = 0;  // no machine is known
    std::erase(info.job.warnings, not_an_axidraw_warning);
    for (const std::string& name : drawing->facts.layers) {
        info.layers.push_back({name});
    }
    // Standard input cannot be read twice, and the last pen would stand for many layers.
    if (info.layers.empty() || arguments.input == "-" || info.layers.size() >= max_pen_number) {
        return info;
    }
    Arguments by_layer = arguments;
    by_layer.reading.numbers_pens_by_layer = true;
    std::erase_if(by_layer.job_options,
                  [](const auto& option) { return option.first.find("pen") != std::string::npos; });
    const JobReport layered =
        measure(*open_drawing(arguments.input, by_layer.reading), daemon.client(), by_layer);
    for (const PenReport& pen : layered.pens) {
        if (pen.number > 1) {
            info.layers.at(pen.number - 2).ink = pen;
        }
    }
    return info;
}

std::string ink_bounds(const std::vector<PenReport>& pens) {
    Rect all = Rect::none();
    for (const PenReport& pen : pens) {
        const std::vector<std::string_view> box = split(pen.bounds, ',');
        const PagePoint corner{parse_number(box.at(0)), parse_number(box.at(1))};
        all.include(corner);
        all.include({corner.x + parse_number(box.at(2)), corner.y + parse_number(box.at(3))});
    }
    return all.is_empty() ? ""
                          : fmt::format("{},{},{},{}", decimal(all.left), decimal(all.top),
                                        decimal(all.width()), decimal(all.height()));
}

void print_info_as_json(const FileInfo& info) {
    text::Json all{{"pages", info.sheets}, {"bounds", ink_bounds(info.job.pens)}};
    all["layers"] = text::as_json(info.layers, text::Purpose::report);
    all.update(text::as_json(info.job, text::Purpose::report));
    fmt::print("{}\n", text::json(all));
}

void print_info(const FileInfo& info, std::uint64_t sheet) {
    const Size page = parse_size(info.job.page);
    print_table({{"page", fmt::format("{} of {}, {}x{} mm", sheet, info.sheets, decimal(page.width),
                                      decimal(page.height))},
                 {"drawing", summary(info.job)},
                 {"bounds", ink_bounds(info.job.pens)}});
    if (!info.layers.empty()) {
        std::vector<std::vector<std::string>> rows{
            {"LAYER", "COLOUR", "STROKES", "LENGTH", "BOUNDS"}};
        for (const auto& [name, ink] : info.layers) {
            rows.push_back({name.empty() ? fmt::format("(number {})", rows.size()) : name,
                            ink.colour, std::to_string(ink.strokes), length_text(ink.drawn_mm),
                            ink.bounds});
        }
        fmt::print("\n");
        print_table(rows);
    }
    fmt::print("\n");
    print_pens(info.job.pens);
}

}  // namespace

int run_info(const Arguments& arguments) {
    const FileInfo info = examine(arguments);
    print_warnings(info.job.warnings);
    if (arguments.json) {
        print_info_as_json(info);
    } else {
        print_info(info, arguments.reading.sheet());
    }
    return 0;
}

}  // namespace plotd::cli
