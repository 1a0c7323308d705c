#include "plotd/daemon/ink/compositor.hpp"

#include <future>
#include <thread>

#include "plotd/daemon/area/clip_areas.hpp"
#include "plotd/daemon/area/islands.hpp"
#include "plotd/daemon/area/operations.hpp"
#include "plotd/daemon/ink/inner_first.hpp"
#include "plotd/daemon/style/centre_lines.hpp"
#include "plotd/drivers/kit/route/join.hpp"
#include "plotd/drivers/kit/route/order.hpp"
#include "plotd/drivers/kit/spatial/box_tree.hpp"
#include "plotd/protocol/geometry/colour_words.hpp"

namespace plotd {
namespace {

constexpr std::size_t most_threads = 4;
constexpr double outline_tolerance = 0.001;  // mm

// Islands whose bounds are further apart than this many millimetres have nothing to do with each
// other.
constexpr double apart_mm = 0.06;

// In mm. A blade cannot tell the two sides of such a crack or sliver apart. A sliver that is
// shorter than a crumb is only left over from welding.
constexpr double widest_kerf = 0.05;
constexpr double longest_crumb = 1;

// Nothing is cut for a fill that is fainter than the first. From the second on, it is cut out of
// what lies beneath it.
constexpr double least_presence = 0.1;
constexpr double covering_presence = 0.5;

// A fill that hides nothing although it is opaque is blended, or has a gradient that fades.
double presence_of(const FillPaint& paint) {
    const bool is_veil = paint.is_see_through && paint.opacity >= least_hiding_opacity;
    if (paint.only_hides && paint.is_see_through && (is_veil || !paint.is_paper)) {
        return 0;
    }
    return is_veil && paint.gradient ? covering_presence / 2 : paint.opacity;
}

bool is_sliver(const Area& island) {
    return mean_breadth(island) < widest_kerf / 2;
}

// A sliver is cut once, along its middle.
Paths outline_of(const Area& island, bool is_cut, const Budget& budget) {
    Paths loops = loops_of(island, outline_tolerance, budget);
    if (!is_cut || loops.empty() || !is_sliver(island)) {
        return loops;
    }
    return join_paths(lines_in_thin_parts(loops, 4 * widest_kerf, false, budget), widest_kerf,
                      budget);
}

// A piece that has been cut free may shift.
Paths holes_first(const Paths& outlines, const Budget& budget) {
    Paths ordered;
    for (const OrderedCut& cut :
         inner_first(outlines, std::vector<std::size_t>(outlines.size()), budget)) {
        ordered.add(outlines[cut.path]);
    }
    return ordered;
}

}  // namespace

void Compositor::add(const Fill& fill, const std::optional<Brush>& brush) {
    const std::size_t vertices = fill.polygon.rings.points().size();
    budget_.check_gathered(vertices_ += vertices, "the picture");
    budget_.keep(sizeof(Shape) + 3 * sizeof(PagePoint) * vertices);
    Paint paint{Coat::of(fill, last_texture_, budget_), !fill.paint.is_see_through, std::nullopt,
                presence_of(fill.paint)};
    if (brush) {
        const Tint own{channels_of(fill.paint.colour), rules_.cuts ? fill.paint.opacity : 1};
        paint.group = group_for(*brush, colour_of(own.over(channels_of(fill.paint.paper))));
        paint.coat.pen = brush->pen;
    } else if (paint.hides) {
        paint.coat = {.tint = {channels_of(fill.paint.paper)}, .paper = fill.paint.paper};
    }
    auto number = static_cast<std::uint32_t>(paints_.size());
    if (!paint.coat.shader) {
        const Tint& tint = paint.coat.tint;
        number = even_paints_
                     .try_emplace({paint.group, tint.channels, tint.opacity, paint.presence,
                                   paint.hides, fill.paint.paper.rgb},
                                  number)
                     .first->second;
    }
    if (number == paints_.size()) {
        budget_.keep(2 * sizeof(Paint));
        paints_.push_back(std::move(paint));
    }
    shapes_.push_back({rings_of(fill.polygon.rings), fill.polygon.rule, fill.clip, number});
}

std::uint32_t Compositor::group_for(const Brush& brush, Colour colour) {
    const bool goes_by_colour = brush.style == FillStyle::outline && !rules_.welds_colours;
    const std::tuple key{brush.pen.stops, brush.pen.number, goes_by_colour ? colour.rgb : 0};
    for (auto [entry, end] = group_numbers_.equal_range(key); entry != end; ++entry) {
        budget_.spend(10);
        const Brush& known = groups_[entry->second].brush;
        if (known.pen == brush.pen && known.style == brush.style &&
            known.hatching == brush.hatching) {
            return entry->second;
        }
    }
    budget_.keep(sizeof(Group) + brush.pen.label.size());
    groups_.push_back({brush, colour});
    return group_numbers_.emplace(key, groups_.size() - 1)->second;
}

std::vector<Layer> Compositor::islands_in_order() {
    ClipAreas clips(budget_);
    std::vector<Layer> islands;
    for (Shape& shape : std::exchange(shapes_, {})) {
        Area area = clips.within(resolved(std::move(shape.rings), shape.rule, budget_), shape.clip);
        for (Area& island : islands_of(std::move(area), budget_)) {
            const Paint& paint = paints_[shape.paint];
            const Tint& tint = paint.coat.tint;
            const bool is_even = !paint.coat.shader && !paint.coat.multiplies && !rules_.cuts;
            islands.push_back({.number = shape.paint,
                               .area = std::move(island),
                               .hides = paint.hides,
                               .opacity = is_even ? tint.opacity : 0});
        }
    }
    return islands;
}

// Most islands, such as letters, lie clear of all others. They are drawn as they are.
std::vector<InkedArea> Compositor::finish() {
    std::vector<Layer> islands = islands_in_order();
    std::vector<Rect> boxes(islands.size());
    std::ranges::transform(islands, boxes.begin(),
                           [](const Layer& island) { return bounds_of(island.area.front()); });
    const BoxTree index(
        islands.size(),
        [&](std::size_t i, std::vector<DeepPoint>& corners) { add_corners(boxes[i], corners); },
        budget_);
    std::vector<Layer> crowded;
    for (std::size_t i = 0; i < islands.size(); ++i) {
        if (index.has_other_in(boxes[i].grown(apart_mm), i)) {
            crowded.push_back(std::move(islands[i]));
        } else {
            share_out({islands[i].number}, islands[i].area, true);
        }
    }
    for (const auto& [stack, area] : visible_parts(std::move(crowded), budget_)) {
        share_out(stack, area, false);
    }
    for (std::uint32_t group = 0; group < groups_.size(); ++group) {
        weld_crowded(group);
    }
    shade_islands();
    std::vector<InkedArea> inked;
    for (Group& group : groups_) {
        const bool are_outlines = group.brush.style == FillStyle::outline;
        Paths strokes = in_order(group.strokes, {.improves = false}, budget_);
        inked.push_back({group.brush.pen, group.colour,
                         are_outlines ? holes_first(strokes, budget_) : std::move(strokes),
                         !are_outlines});
        group.strokes = {};
    }
    return inked;
}

// Each pen in the stack gets the area once.
void Compositor::share_out(const LayerStack& stack, const Area& area, bool is_island) {
    const std::optional<std::uint32_t> top = paints_[stack.front()].group;
    if (rules_.cuts && (!top || groups_[*top].brush.style == FillStyle::outline)) {
        return cut_out(stack, area, is_island);
    }
    std::vector<const Coat*> coats;
    std::vector<std::uint32_t> groups;
    for (const std::uint32_t number : stack) {
        const Paint& paint = paints_[number];
        coats.push_back(&paint.coat);
        if (paint.group && std::ranges::count(groups, *paint.group) == 0) {
            groups.push_back(*paint.group);
        }
    }
    for (const std::uint32_t number : groups) {
        Group& group = groups_[number];
        const FillStyle style = group.brush.style;
        budget_.spend(100 * coats.size() * groups.size() + count_edges(area));
        const Tone tone = style == FillStyle::outline
                              ? Tone(1)
                              : Tone(coats, group.brush.pen.number,
                                     style == FillStyle::hatch ? Mixing::numbers : Mixing::light);
        if (area.empty() ||
            (tone.even().value_or(1) < palest_cover && !group.brush.hatching.spacing)) {
            continue;
        }
        if (is_island) {
            ready_.push_back({area, tone, number});
        } else if (tone.even() >= solid_cover) {
            append(group.full, area);
        } else {
            group.toned.push_back({area, tone});
        }
    }
}

void Compositor::cut_out(const LayerStack& stack, const Area& area, bool is_island) {
    budget_.spend(stack.size() + count_edges(area));
    const auto topmost = [&](double presence) {
        return std::ranges::find_if(
            stack, [&](std::uint32_t number) { return paints_[number].presence >= presence; });
    };
    auto seen = topmost(covering_presence);
    if (seen == stack.end() || (seen != stack.begin() && !paints_[*seen].group)) {
        seen = topmost(least_presence);
    }
    if (seen == stack.end() || !paints_[*seen].group || area.empty()) {
        return;
    }
    const std::uint32_t group = *paints_[*seen].group;
    if (is_island) {
        ready_.push_back({area, Tone(1), group});
    } else {
        append(groups_[first_group_like(group)].full, area);
    }
}

// Shapes of one colour are one piece even if they have different pens, as in different layers.
std::uint32_t Compositor::first_group_like(std::uint32_t number) {
    Group& own = groups_[number];
    const auto is_alike = [&](const Group& other) {
        const Pen& a = own.brush.pen;
        const Pen& b = other.brush.pen;
        return is_same_ink(other.colour, own.colour) && other.brush.style == own.brush.style &&
               std::tie(a.speed, a.height, a.passes, a.stops) ==
                   std::tie(b.speed, b.height, b.passes, b.stops);
    };
    if (!own.first_alike) {
        budget_.spend(4 * std::uint64_t{number});
        own.first_alike = std::ranges::find_if(groups_, is_alike) - groups_.begin();
    }
    return *own.first_alike;
}

void Compositor::weld_crowded(std::uint32_t number) {
    Group& group = groups_[number];
    const auto add_welded = [&](Area area, const Tone& tone) {
        const double crack = rules_.cuts ? widest_kerf : rounding_crack;
        for (Area& island : islands_of(welded(std::move(area), crack, budget_), budget_)) {
            const Rect box = bounds_of(island.front());
            const bool is_crumb = rules_.cuts && is_sliver(island) &&
                                  std::max(box.width(), box.height()) < longest_crumb;
            if (!is_crumb) {
                ready_.push_back({std::move(island), tone, number});
            }
        }
    };
    add_welded(std::move(group.full), Tone(1));
    if (group.toned.size() > 1 && group.brush.style == FillStyle::solid) {
        return group.strokes.add(shade_patches(std::move(group.toned), group.brush));
    }
    for (Patch& patch : group.toned) {
        add_welded(std::move(patch.area), patch.tone);
    }
}

// Each thread takes the next island that is free. The result does not depend on their number.
void Compositor::shade_islands() {
    std::atomic<std::size_t> next = 0;
    std::atomic<std::size_t> vertices = vertices_;
    const auto work = [&] {
        for (std::size_t i = next++; i < ready_.size(); i = next++) {
            Island& island = ready_[i];
            const Brush& brush = groups_[island.group].brush;
            const Area area = std::move(island.area);
            island.strokes = brush.style == FillStyle::outline
                                 ? outline_of(area, rules_.cuts, budget_)
                                 : shade_island(area, island.tone, brush);
            budget_.check_gathered(vertices += island.strokes.points().size(), "the picture");
            budget_.keep(2 * sizeof(PagePoint) * island.strokes.points().size());
        }
    };
    std::vector<std::future<void>> others;
    const std::size_t threads =
        std::min({std::size_t{std::thread::hardware_concurrency()}, most_threads, ready_.size()});
    while (others.size() + 1 < threads) {
        others.push_back(std::async(std::launch::async, work));
    }
    work();
    std::ranges::for_each(others, &std::future<void>::get);
    for (const Island& island : std::exchange(ready_, {})) {
        groups_[island.group].strokes.add(island.strokes);
    }
}

}  // namespace plotd
