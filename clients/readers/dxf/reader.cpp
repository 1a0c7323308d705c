// Reads one sheet of a DXF file: its model as seen from above, or a layout.

#include "plotd/clients/readers/dxf/gatherer.hpp"
#include "plotd/clients/readers/dxf/painter.hpp"
#include "plotd/clients/readers/readers.hpp"
#include "plotd/protocol/base/spelling.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

// In the order in which they first draw. Those that draw only because they are named come last, so
// that the others keep their numbers.
std::vector<const dxf::Layer*> dxf_layers_with_ink(const std::deque<dxf::Mark>& marks) {
    std::vector<const dxf::Layer*> layers;
    std::set<const dxf::Layer*> known;
    for (const dxf::Mark& mark : marks) {
        if (mark.kind != dxf::Mark::Kind::wipe && known.insert(mark.layer).second) {
            layers.push_back(mark.layer);
        }
    }
    std::stable_partition(layers.begin(), layers.end(), [](const dxf::Layer* layer) {
        return layer->is_for_plotting && !layer->is_off && !layer->is_frozen;
    });
    return layers;
}

// By its name or, failing that, by its number.
std::size_t dxf_layer_place(const std::vector<std::string>& layers, const std::string& name,
                            const std::string& file) {
    auto place = static_cast<std::size_t>(std::ranges::find(layers, lowercase(name), lowercase) -
                                          layers.begin());
    for (std::size_t i = 0; place == layers.size() && i < layers.size(); ++i) {
        place = std::to_string(i + 1) == name ? i : place;
    }
    if (place == layers.size()) {
        throw Error(fmt::format("{}: it draws on no layer {}{}; {}", file, quote(name),
                                suggestion(name, layers),
                                layers.empty() ? "no other layer draws either"
                                               : "there are " + printable(join(layers))));
    }
    return place;
}

}  // namespace

std::unique_ptr<Drawing> read_dxf(std::string bytes, const std::string& name,
                                  const ReadOptions& options) {
    dxf::Document document(std::move(bytes), name);
    const std::vector<dxf::Sheet> sheets = sheets_of(document);
    if (options.sheet() - 1 >= sheets.size()) {
        throw Error(fmt::format("{}: it has only {}", name, counted(sheets.size(), "sheet")));
    }
    const dxf::Sheet& sheet = sheets[static_cast<std::size_t>(options.sheet() - 1)];
    dxf::Ink ink = dxf::Gatherer(document, options).gather(sheet);

    DrawingFacts facts{.sheets = sheets.size()};
    const std::vector<const dxf::Layer*> layers = dxf_layers_with_ink(ink.marks);
    std::ranges::transform(layers, std::back_inserter(facts.layers), &dxf::Layer::name);
    const std::vector<std::string> named = options.list("layer");
    std::set<const dxf::Layer*> chosen(layers.begin(),
                                       named.empty() ? layers.end() : layers.begin());
    for (const std::string& layer : named) {
        chosen.insert(layers[dxf_layer_place(facts.layers, layer, name)]);
    }
    Sketch sketch(options.budget);
    const dxf::Painting painting = paint(std::move(ink.marks), layers, chosen, options, sketch);
    if (painting.hides) {
        facts.job.options = {{"occlude", "on"}, {"as-seen", "on"}};
    }
    // What lies beside a layout's paper would be lost without a word.
    std::optional<Rect> paper;
    if (sheet.paper && sheet.paper->grown(0.01).contains(painting.extent)) {
        paper = sheet.paper->grown(sheet.paper->contains(painting.extent) ? 0 : 0.01);
    }

    for (const dxf::LayerLosses& lost : ink.losses) {
        if (named.empty() || lost.layer == nullptr || chosen.contains(lost.layer)) {
            ink.remarks.add_all(lost.omissions);
        }
    }
    facts.warnings = list_warnings(ink.remarks, name);
    const auto warn_if = [&](bool applies, const std::string& message,
                             Concern concern = Concern::all) {
        if (applies) {
            facts.warnings.add(name + ": " + message, concern);
        }
    };
    const Rect extent = painting.extent.is_empty() ? Rect{} : painting.extent;
    const std::string size = fmt::format("{:g} × {:g} mm", std::round(extent.width() * 100) / 100,
                                         std::round(extent.height() * 100) / 100);
    const std::optional<dxf::Unit> unit = document.unit();
    if (!sheet.unit_mm && unit && unit->mm != 1) {
        facts.notes.push_back(
            fmt::format("{}: it is in {}, which makes it {}", name, unit->plural, size));
    }
    const FillMode fills = options.fills().value_or(FillMode::outline);
    warn_if(!sheet.unit_mm && !unit,
            fmt::format("it names no unit, so it is read in millimetres, which makes it {}; for "
                        "inches, add --scale 25.4",
                        size));
    warn_if(sheets.size() > 1,
            fmt::format("this is sheet {} of {}, {}; choose another with --sheet", options.sheet(),
                        sheets.size(), quote(sheet.name)));
    warn_if(painting.has_fills && fills == FillMode::outline, "solid fills are drawn as outlines",
            Concern::lines);
    warn_if(painting.has_fills && fills == FillMode::none, "solid fills are left out");
    warn_if(painting.lacks_pens, "layers or colours beyond the pen limit share the last pen");
    return sketch.take(std::move(facts), paper);
}

}  // namespace plotd
