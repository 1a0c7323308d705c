#include "plotd/clients/readers/dxf/reader.hpp"

#include <set>

#include "plotd/clients/readers/dxf/chains.hpp"
#include "plotd/clients/readers/dxf/entities.hpp"
#include "plotd/clients/readers/kit/sketch.hpp"
#include "plotd/clients/readers/svg/tracer.hpp"
#include "plotd/protocol/base/spelling.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

// By name or, failing that, by number.
std::vector<bool> chosen_dxf_layers(const std::vector<std::string>& layers,
                                    const std::vector<std::string>& names,
                                    const std::string& file) {
    std::vector<bool> chosen(layers.size(), names.empty());
    for (const std::string& name : names) {
        auto place = static_cast<std::size_t>(
            std::ranges::find(layers, lowercase(name), lowercase) - layers.begin());
        for (std::size_t i = 0; place == layers.size() && i < layers.size(); ++i) {
            place = std::to_string(i + 1) == name ? i : place;
        }
        if (place == layers.size()) {
            throw Error(fmt::format("{}: it draws on no layer {}{}; there are {}", file,
                                    quote(name), suggestion(name, layers),
                                    printable(join(layers))));
        }
        chosen[place] = true;
    }
    return chosen;
}

void draw_layer(const dxf::LayerInk& ink, FillMode fills, Sketch& sketch) {
    svg::Tracer tracer(sketch);
    std::vector<PagePoint> points;
    const auto trace = [&](svg::Subpath subpath) {
        constexpr double tolerance = 0.001;  // mm
        tracer.trace(subpath, false);
        svg::flatten(subpath, tolerance, points);
        const double slack =
            std::ranges::count(subpath, svg::Role::control, &svg::Node::role) != 0 ? tolerance : 0;
        for (const PagePoint point : points) {
            sketch.include(Rect{point.x, point.y, point.x, point.y}.grown(slack));
        }
    };
    for (const std::vector<svg::Path>& loops : ink.fills) {
        const bool is_filled = fills == FillMode::hatch || fills == FillMode::paint;
        if (is_filled) {
            sketch.begin_fill({.hatches = fills == FillMode::hatch});
        }
        for (const svg::Path& loop :
             fills == FillMode::none ? std::span<const svg::Path>() : loops) {
            loop.for_each_subpath(trace);
        }
        if (is_filled) {
            sketch.end_shape();
        }
    }
    std::ranges::for_each(dxf::chained(ink.outlines), trace);
    for (const svg::Path& path : ink.strokes) {
        path.for_each_subpath(trace);
    }
}

}  // namespace

std::unique_ptr<Drawing> read_dxf(std::string bytes, const std::string& name,
                                  const ReadOptions& options) {
    dxf::Document document(std::move(bytes), name);
    auto [inks, losses, omissions] = gather_ink(document, options.fills);
    std::vector<std::string> layers;
    std::ranges::transform(inks, std::back_inserter(layers),
                           [](const dxf::LayerInk& ink) { return ink.layer->name; });
    const std::vector<bool> chosen = chosen_dxf_layers(layers, options.layers, name);
    const FillMode fills = options.fills_or_default();
    std::set<const dxf::Layer*> drawn;
    Sketch sketch;
    for (std::size_t i = 0; i < inks.size(); ++i) {
        const std::size_t pen = i + (options.numbers_pens_by_layer ? 2 : 1);
        const std::string label = printable(layers[i]);
        sketch.command(SelectPen{
            .number = static_cast<std::uint32_t>(std::min<std::size_t>(pen, max_pen_number)),
            .colour = inks[i].layer->colour,
            .label = label.size() <= max_label_bytes ? label : "",
            .is_hidden = !chosen[i]});
        draw_layer(inks[i], fills, sketch);
        if (chosen[i]) {
            drawn.insert(inks[i].layer);
        }
    }
    for (const dxf::LayerLosses& lost : losses) {
        if (options.layers.empty() || drawn.contains(lost.layer)) {
            omissions.add_all(lost.omissions);
        }
    }
    for (const dxf::Record& first : document.unread_sections()) {
        omissions.add_loss("sections of entities before the last are left out", first.line());
    }
    WarningList warnings = list_warnings(omissions, name);
    const auto warn_if = [&](bool applies, const char* message) {
        if (applies) {
            warnings.add(name + ": " + message);
        }
    };
    const bool has_fills =
        std::ranges::any_of(inks, [](const dxf::LayerInk& ink) { return !ink.fills.empty(); });
    warn_if(!document.unit_mm(),
            "it names no unit, so it is read in millimetres; for inches, add --scale 25.4");
    warn_if(has_fills && fills == FillMode::outline, "solid fills are drawn as outlines");
    warn_if(has_fills && fills == FillMode::none, "solid fills are left out");
    warn_if(inks.size() > max_pen_number, "layers beyond the pen limit share the last pen");
    return sketch.take(std::move(warnings), {.layers = layers});
}

}  // namespace plotd
