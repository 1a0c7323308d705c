#include "plotd/clients/readers/dxf/painter.hpp"

#include "plotd/clients/readers/dxf/chains.hpp"
#include "plotd/clients/readers/dxf/stacking.hpp"
#include "plotd/clients/readers/svg/tracer.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::dxf {
namespace {

// Marks are drawn in this order. Those that differ only in `place` are drawn together.
struct Turn {
    std::uint32_t stratum;  // each area that may hide something has one of its own
    std::uint32_t pen;      // a place among the choices of pen
    std::uint32_t window;
    Mark::Kind kind;
    std::size_t place;

    auto operator<=>(const Turn&) const = default;  // NOLINT(modernize-use-nullptr): it has no 0

    bool goes_with(const Turn& other) const {
        return stratum == other.stratum && pen == other.pen && window == other.window &&
               kind == other.kind;
    }
};

class SheetPainter {
public:
    SheetPainter(std::deque<Mark> marks, const std::set<const Layer*>& chosen,
                 const ReadOptions& options, Sketch& sketch)
        : marks_(std::move(marks)), chosen_(chosen), options_(options), sketch_(sketch) {}

    Painting run(std::span<const Layer* const> layers) {
        std::vector<Turn> turns = choose_pens(layers);
        stack(turns);
        if (!std::ranges::is_sorted(turns)) {
            options_.budget.spend(std::uint64_t{40} * turns.size());
            std::ranges::sort(turns);
        }
        for (auto first = turns.begin(); first != turns.end();) {
            const auto end = std::find_if_not(
                first, turns.end(), [&](const Turn& turn) { return turn.goes_with(*first); });
            draw_together({first, end});
            first = end;
        }
        return painting_;
    }

private:
    bool layers_are_pens() const {
        std::map<const Layer*, Colour> colours;
        return options_.numbers_pens_by_layer ||
               (!options_.by_colour() && std::ranges::all_of(marks_, [&](const Mark& mark) {
                   return mark.kind == Mark::Kind::wipe ||
                          colours.try_emplace(mark.layer, mark.colour).first->second == mark.colour;
               }));
    }

    // Pens are numbered as they first draw. Each pen has a hidden twin, for the layers that are not
    // chosen.
    std::vector<Turn> choose_pens(std::span<const Layer* const> layers) {
        const bool goes_by_layer = layers_are_pens();
        std::map<const Layer*, std::uint32_t> places;
        for (const Layer* layer : layers) {
            places.emplace(layer, static_cast<std::uint32_t>(places.size()));
        }
        std::map<std::uint32_t, std::uint32_t> colours;
        std::map<const Window*, std::uint32_t> windows;
        std::vector<Turn> turns;
        turns.reserve(marks_.size());
        for (const Mark& mark : marks_) {
            std::uint32_t choice = 0;
            if (mark.kind != Mark::Kind::wipe) {
                const std::uint32_t place =
                    goes_by_layer
                        ? places.at(mark.layer)
                        : colours.try_emplace(mark.colour.rgb, colours.size()).first->second;
                const bool is_hidden = !chosen_.contains(mark.layer);
                choice = 2 * place + (is_hidden ? 1 : 0);
                if (!pens_.contains(choice)) {
                    pens_[choice] = pen_for(place, mark, goes_by_layer, is_hidden);
                }
            }
            turns.push_back({0, choice,
                             windows.try_emplace(mark.window, windows.size()).first->second,
                             mark.kind, turns.size()});
        }
        return turns;
    }

    SelectPen pen_for(std::uint32_t place, const Mark& mark, bool goes_by_layer, bool is_hidden) {
        const std::uint32_t number = place + (options_.numbers_pens_by_layer ? 2 : 1);
        const std::string label =
            goes_by_layer ? printable(mark.layer->name) : to_string(mark.colour);
        painting_.lacks_pens = painting_.lacks_pens || place >= max_pen_number;
        return {.number = std::min(number, max_pen_number),
                .colour = mark.colour,
                .label = label.size() <= max_label_bytes ? label : "",
                .is_hidden = is_hidden};
    }

    // A layer that is not chosen hides nothing, as if it were switched off.
    bool is_opaque(const Mark& mark) const {
        return mark.is_area() && !mark.is_translucent &&
               (takes_all_layers_ || chosen_.contains(mark.layer));
    }

    // A line is drawn as late as it can be: just before the first area that may hide it. So the
    // loose lines of an outline stay together, whatever came between them in the file.
    void stack(std::span<Turn> turns) {
        std::vector<std::size_t> covers;
        for (std::size_t i = 0; i < marks_.size(); ++i) {
            if (is_opaque(marks_[i])) {
                covers.push_back(i);
            }
        }
        if (covers.empty()) {
            return;
        }
        const std::vector<std::size_t> firsts = first_covers(marks_, covers, options_.budget);
        painting_.hides = std::ranges::min(firsts) < covers.size();
        for (std::size_t i = 0; painting_.hides && i < turns.size(); ++i) {
            turns[i].stratum = static_cast<std::uint32_t>(2 * firsts[i]);
        }
        for (std::size_t i = 0; painting_.hides && i < covers.size(); ++i) {
            turns[covers[i]].stratum = static_cast<std::uint32_t>(2 * i + 1);
        }
    }

    void draw_together(std::span<const Turn> turns) {
        const Mark& first = marks_[turns.front().place];
        const bool is_blank =
            first.kind == Mark::Kind::wipe || (first.is_area() && fills_ == FillMode::none);
        painting_.has_fills =
            painting_.has_fills || first.kind == Mark::Kind::fill || first.kind == Mark::Kind::band;
        if (is_blank && !(painting_.hides && is_opaque(first))) {
            return;
        }
        // A wipe needs no pen, but it would be left out with a hidden one.
        if (first.kind != Mark::Kind::wipe && pen_ != &pens_.at(turns.front().pen)) {
            pen_ = &pens_.at(turns.front().pen);
            sketch_.command(*pen_);
        } else if (first.kind == Mark::Kind::wipe && pen_ != nullptr && pen_->is_hidden) {
            sketch_.command(SelectPen{.number = std::exchange(pen_, nullptr)->number});
        }
        Rect bounds = Rect::none();
        for (const Turn& turn : turns) {
            bounds = bounds.united(marks_[turn.place].path.bounds());
        }
        window_ = Rect::none();
        sketch_.set_window(window_);
        tracer_.set_clip(first.window != nullptr ? first.window->clip : nullptr, bounds);
        if (!is_blank) {
            window_ = first.window != nullptr ? first.window->bounds : bounds;
            sketch_.set_window(window_);
        }
        if (first.is_area()) {
            return draw_areas(turns);
        }
        std::vector<Path> outlines;
        for (const Turn& turn : turns) {
            Mark& mark = marks_[turn.place];
            if (mark.kind == Mark::Kind::outline) {
                outlines.push_back(std::move(mark.path));
            } else {
                mark.path.for_each_subpath([&](svg::Subpath stroke) { trace(stroke, false); });
            }
        }
        for (const std::vector<svg::Node>& chain : chained(outlines)) {
            trace(chain, false);
        }
    }

    // An outline that hides nothing, and that nothing cuts, goes to a pen as plain strokes, which
    // keep their curves and their direction. A raster then needs the fills beside them.
    void draw_areas(std::span<const Turn> turns) {
        using enum Appearance::Audience;
        const Mark& first = marks_[turns.front().place];
        const bool is_painted = has_appearance_ && first.kind != Mark::Kind::wipe;
        const auto show = [&](const Appearance& appearance) {
            if (is_painted) {
                sketch_.command(appearance);
            }
        };
        const bool is_plain = fills_ == FillMode::outline && first.kind == Mark::Kind::fill &&
                              !painting_.hides && first.window == nullptr;
        if (is_plain) {
            show({.audience = lines});
            for (const Turn& turn : turns) {
                trace_rings(marks_[turn.place]);
            }
            if (!is_painted) {
                return;
            }
        }
        std::optional<Colour> shown;
        for (const Turn& turn : turns) {
            const Mark& mark = marks_[turn.place];
            if (std::exchange(shown, mark.colour) != mark.colour) {
                show({.colour = mark.colour, .audience = is_plain ? looks : all});
            }
            sketch_.begin_fill(fill_for(mark));
            trace_rings(mark);
            sketch_.end_shape();
        }
        show({});
    }

    BeginFill fill_for(const Mark& mark) const {
        using Edges = BeginFill::Edges;
        const bool is_wipe = mark.kind == Mark::Kind::wipe;
        return {.rule = mark.kind == Mark::Kind::band ? FillRule::nonzero : FillRule::evenodd,
                .colour = is_wipe ? white : mark.colour,
                .hatches = fills_ == FillMode::hatch,
                .edges = is_wipe || fills_ == FillMode::none
                             ? Edges::hide
                             : (fills_ == FillMode::outline ? Edges::all : Edges::none),
                .is_see_through = !is_opaque(mark)};
    }

    void trace_rings(const Mark& mark) {
        mark.path.for_each_subpath([&](svg::Subpath ring) { trace(ring, true); });
    }

    // A curve is measured only if its control points reach beyond all that is known so far.
    void trace(svg::Subpath stroke, bool closes) {
        constexpr double tolerance = 0.001;  // mm
        tracer_.trace(stroke, closes);
        Rect hull = Rect::none();
        for (const svg::Node& node : stroke) {
            hull.include({node.at.x, node.at.y});
        }
        if (window_.is_empty() || painting_.extent.contains(hull)) {
            return;
        }
        if (std::ranges::count(stroke, svg::Role::control, &svg::Node::role) != 0) {
            svg::flatten(stroke, tolerance, points_);
            options_.budget.spend(std::uint64_t{5} * points_.size());
            hull = Rect::none();
            std::ranges::for_each(points_, [&](PagePoint point) { hull.include(point); });
            hull = hull.grown(tolerance);
        }
        if (hull = hull.intersection(window_); !hull.is_empty()) {
            painting_.extent = painting_.extent.united(hull);
            sketch_.include(hull);
        }
    }

    std::deque<Mark> marks_;
    const std::set<const Layer*>& chosen_;
    const ReadOptions& options_;
    const FillMode fills_ = options_.fills().value_or(FillMode::outline);
    const bool has_appearance_ = !options_.fills();  // a raster paints what a pen outlines
    const bool takes_all_layers_ = !options_.given.contains("layer");
    Sketch& sketch_;
    svg::Tracer tracer_{sketch_};
    std::map<std::uint32_t, SelectPen> pens_;
    const SelectPen* pen_ = nullptr;
    Rect window_;  // within which ink counts for the extent
    std::vector<PagePoint> points_;
    Painting painting_;
};

}  // namespace

Painting paint(std::deque<Mark> marks, std::span<const Layer* const> layers,
               const std::set<const Layer*>& chosen, const ReadOptions& options, Sketch& sketch) {
    return SheetPainter(std::move(marks), chosen, options, sketch).run(layers);
}

}  // namespace plotd::dxf
