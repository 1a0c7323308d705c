#include "plotd/clients/readers/svg/line_breaking.hpp"

namespace plotd::svg {
namespace {

using Items = std::span<FlowItem>;
using ItemKind = FlowItem::Kind;

// As in Inkscape, the last tenth of a line may hang out of its area.
constexpr double share_that_must_fit = 0.9;

bool ends_line(const FlowItem& item) {
    return item.kind >= ItemKind::line_end;
}

// The whole words at the start of `items` that fit. There is at least one, if it may overhang.
Items words_within(Items items, double width, bool may_overhang) {
    std::size_t whole = 0;
    double used = 0;
    for (std::size_t i = 0; i < items.size(); ++i) {
        if (ends_line(items[i])) {
            return items.first(i + 1);
        }
        used += items[i].advance;
        if (items[i].kind != ItemKind::space && used > width && (whole != 0 || !may_overhang)) {
            return items.first(whole);
        }
        whole = items[i].kind == ItemKind::letter ? whole : i + 1;
    }
    return items;
}

LineExtent extent_of_line(Items line) {
    LineExtent extent = line.front().extent;
    for (const FlowItem& item : line) {
        extent = extent.united(item.extent);
    }
    return extent;
}

// The last line of a paragraph is not justified.
void place_line(Items line, Room room, double baseline, bool is_last) {
    if (line.empty()) {
        return;
    }
    Items inked = line;
    while (!inked.empty() && inked.back().kind >= ItemKind::space) {
        inked = inked.first(inked.size() - 1);
    }
    double spare = room.width();
    for (const FlowItem& item : inked) {
        spare -= item.advance;
    }
    const TextAlign align = line.front().align;
    const auto gaps = std::ranges::count(inked, ItemKind::space, &FlowItem::kind);
    const bool spreads = align.is_justified && gaps > 0 && !is_last && !ends_line(line.back());
    double x = room.left + (spreads ? 0 : spare * align.share);
    for (FlowItem& item : line) {
        item.at = {x, baseline};
        x += item.advance;
        x += spreads && item.kind == ItemKind::space ? spare / static_cast<double>(gaps) : 0;
    }
}

// Fills the rooms that a line of this extent has, and gives the items that they took.
Items fill_line(const TextArea& area, Items items, double top, LineExtent extent) {
    std::size_t taken = 0;
    for (const Room room : area.rooms(top, top + extent.height() * share_that_must_fit)) {
        const Items words = words_within(items.subspan(taken), room.width(), false);
        taken += words.size();
        place_line(words, room, top + extent.above, taken == items.size());
        if (!words.empty() && ends_line(words.back())) {
            break;
        }
    }
    return items.first(taken);
}

}  // namespace

std::size_t flow_into(std::span<const TextArea> areas, std::span<FlowItem> items,
                      const Budget& budget) {
    Items rest = items;
    for (const TextArea& area : areas) {
        const double least_step = (area.bottom() - area.top()) / 1000;
        double top = area.top();
        LineExtent least;  // it grows when a line turns out to hold larger letters
        while (!rest.empty() && top < area.bottom()) {
            budget.spend(100 + rest.size() / 16);
            const LineExtent extent = least.united(rest.front().extent);
            const Items line = fill_line(area, rest, top, extent);
            if (!line.empty() && extent_of_line(line).united(extent).height() > extent.height()) {
                least = extent_of_line(line).united(extent);
                continue;
            }
            least = {};
            const double next = top + std::max(extent.height(), line.empty() ? least_step : 0);
            rest = rest.subspan(line.size());
            if (line.empty() ? !(next > top) : line.back().kind == ItemKind::area_end) {
                break;
            }
            top = next;
        }
    }
    return items.size() - rest.size();
}

std::size_t flow_into(const Column& column, std::span<FlowItem> items) {
    std::size_t fitted = 0;
    double height = 0;
    for (Items rest = items; !rest.empty();) {
        const Items line = words_within(rest, column.room.width(), true);
        const LineExtent extent = extent_of_line(line);
        const bool is_first = rest.size() == items.size();
        height -= is_first && column.starts_on_baseline ? extent.above : 0;
        rest = rest.subspan(line.size());
        line.front().align.share = column.align.value_or(line.front().align.share);
        place_line(line, column.room, height + extent.above, rest.empty());
        fitted += is_first || height + extent.above <= column.height ? line.size() : 0;
        height += extent.height();
    }
    const double lift =
        column.vertical_share == 0 ? 0 : column.vertical_share * (height - column.height);
    for (FlowItem& item : items) {
        item.at.y += column.top - lift;
    }
    return column.vertical_share == 0 ? fitted : items.size();
}

}  // namespace plotd::svg
