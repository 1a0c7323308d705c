// Reads SVG and .svgz files as what a viewer shows of them.

#include <fmt/format.h>
#include "plotd/clients/readers/readers.hpp"
#include "plotd/clients/readers/svg/expansion.hpp"
#include "plotd/clients/readers/svg/page.hpp"
#include "plotd/clients/readers/svg/paint_summary.hpp"
#include "plotd/clients/readers/svg/painter.hpp"
#include "plotd/clients/readers/svg/walk.hpp"
#include "plotd/protocol/base/spelling.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

std::vector<std::string> names_of(std::span<const svg::Layer> layers) {
    std::vector<std::string> names;
    for (const svg::Layer& layer : layers) {
        names.emplace_back(layer.label.empty() ? layer.id : layer.label);
    }
    return names;
}

// A layer answers to its label, its id and the number that its label starts with. Where no label
// has that number, a number counts the layers.
std::vector<bool> choose_layers(std::span<const svg::Layer> layers,
                                const std::vector<std::string>& names, const std::string& file) {
    std::vector<bool> chosen(names.empty() ? 0 : layers.size());
    for (const std::string& name : names) {
        std::vector<std::string> labels;
        bool is_found = false;
        for (const svg::Layer& layer : layers) {
            const std::optional<std::uint32_t> number = layer.name.pen;
            if (lowercase(layer.label) == lowercase(name) || layer.id == name ||
                (number && std::to_string(*number) == name)) {
                chosen[labels.size()] = is_found = true;
            }
            labels.push_back(quote(layer.label));
        }
        const std::uint32_t place = svg::LayerName::read(name).pen.value_or(0);
        if (!is_found && (std::to_string(place) != name || place == 0 || place > layers.size())) {
            throw Error(
                fmt::format("{}: it has no layer {}{}; {}", file, quote(name),
                            suggestion(name, names_of(layers)),
                            labels.empty() ? "it has none at all" : "there are " + join(labels)));
        }
        if (!is_found) {
            chosen[place - 1] = true;
        }
    }
    for (std::size_t i = 0; i < chosen.size(); ++i) {
        if (chosen[i] && layers[i].name.is_never_plotted) {
            throw Error(fmt::format("{}: the layer {} is never plotted, as its name starts with %",
                                    file, quote(layers[i].label)));
        }
    }
    return chosen;
}

// All that can refuse a file is done on construction. The geometry is then read as it is drawn, so
// it is never held, and the daemon works while the reader does.
class SvgDrawing final : public Drawing {
public:
    SvgDrawing(std::string bytes, const std::string& name, const ReadOptions& options)
        : options_(options),
          source_(std::move(bytes), name, options.budget, !options.is_pdf_page),
          document_(source_, warnings_),
          sheet_(document_, warnings_) {
        const bool is_measured = svg::check_expansion(document_, sheet_);
        const svg::Pages pages = svg::read_pages(document_, sheet_, options, warnings_);
        walk_options_.page = pages.chosen;
        walk_options_.typeface =
            svg::open_typeface(options.values().find<std::string>("font").value_or(""));
        if (options.wants_own_fonts()) {
            walk_options_.own_fonts = [this] { return own_fonts(); };
        }
        walk_options_.chosen_layers =
            choose_layers(document_.layers(), options.list("layer"), name);
        if (!is_measured) {
            svg::Warnings discarded;
            svg::walk(document_, sheet_, walk_options_, discarded,
                      [](const svg::Figure& /*figure*/) {});
        }
        summary_ = svg::summarise_paint(document_, sheet_, options);
        facts.job.options["page"] = to_string(pages.chosen.size);
        facts.ends_at_page = true;
        facts.layers = names_of(document_.layers());
        facts.sheets = pages.count;
        facts.notes = pages.notes;
        if (summary_.may_hide) {
            facts.job.options.insert({{"occlude", "on"}, {"as-seen", "on"}});
        }
    }

    void draw(Canvas& canvas) override {
        svg::Painter painter(canvas, walk_options_.page.size, document_.layers(), options_,
                             summary_, warnings_);
        svg::WalkOptions walk_options = walk_options_;
        walk_options.on_layer = std::bind_front(&svg::Painter::enter_layer, &painter);
        const auto paint = [&](const svg::Figure& figure) { painter.paint(figure); };
        const svg::Warnings before = warnings_;
        svg::walk(document_, sheet_, walk_options, warnings_, paint);
        if (painter.needs_second_pass()) {
            warnings_ = before;
            svg::walk(document_, sheet_, walk_options_, warnings_, paint);
        }
        painter.finish();
        WarningList warnings = warnings_.list(std::bind_front(&svg::Source::locate, &source_));
        warnings.append(facts.warnings);
        facts.warnings = std::move(warnings);
    }

private:
    // They are looked for at the first text. Null on a computer that has none.
    svg::Typeface* own_fonts() {
        if (!own_fonts_) {
            try {
                own_fonts_ = svg::system_typefaces();
            } catch (const Error&) {
                own_fonts_ = nullptr;
            }
        }
        return own_fonts_->get();
    }

    ReadOptions options_;
    svg::Source source_;
    svg::Warnings warnings_;
    svg::Document document_;
    svg::StyleSheet sheet_;
    svg::WalkOptions walk_options_;
    svg::PaintSummary summary_;
    std::optional<std::shared_ptr<svg::Typeface>> own_fonts_;
};

}  // namespace

std::unique_ptr<Drawing> read_svg(std::string bytes, const std::string& name,
                                  const ReadOptions& options) {
    return std::make_unique<SvgDrawing>(std::move(bytes), name, options);
}

}  // namespace plotd
