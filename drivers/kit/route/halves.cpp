// Orders a large drawing on two threads.
#include <array>
#include <future>
#include <optional>

#include "plotd/drivers/kit/route/order.hpp"

namespace plotd {
namespace {

constexpr std::size_t fewest_paths_split = 40'000;

struct Split {
    double PagePoint::*axis;
    double at;

    bool is_beyond(PagePoint p) const { return p.*axis >= at; }
};

// A path that crosses the line is ordered without the neighbours of one of its ends, so only a few
// paths may cross.
std::optional<Split> find_split(const Paths& paths) {
    constexpr std::size_t samples = 4000;
    const auto sample = [&](std::size_t i) { return paths[i * (paths.size() / samples)]; };
    std::optional<Split> best;
    std::size_t fewest_across = samples / 100;
    for (const auto axis : {&PagePoint::x, &PagePoint::y}) {
        std::vector<double> places(samples);
        for (std::size_t i = 0; i < samples; ++i) {
            places[i] = sample(i).front().*axis;
        }
        std::ranges::nth_element(places, places.begin() + samples / 2);
        const Split split{axis, places[samples / 2]};
        std::size_t across = 0;
        std::size_t beyond = 0;
        for (std::size_t i = 0; i < samples; ++i) {
            const bool starts_beyond = split.is_beyond(sample(i).front());
            across += starts_beyond != split.is_beyond(sample(i).back()) ? 1 : 0;
            beyond += starts_beyond ? 1 : 0;
        }
        if (across < fewest_across && beyond < 3 * samples / 4) {
            best = split;
            fewest_across = across;
        }
    }
    return best;
}

Paths side_of(const Paths& paths, Split split, bool is_beyond, const Budget& budget) {
    Paths side;
    side.make_room_for(paths.points().size(), paths.size(), budget);
    for (std::size_t i = 0; i < paths.size(); ++i) {
        budget.check();
        if (split.is_beyond(paths[i].front()) == is_beyond) {
            side.add(paths[i]);
        }
    }
    return side;
}

}  // namespace

Paths in_order_by_halves(const Paths& paths, const Ordering& ordering, const Budget& budget) {
    const std::optional<Split> split =
        paths.size() < fewest_paths_split ? std::nullopt : find_split(paths);
    if (!split) {
        return in_order(paths, ordering, budget);
    }
    const auto order_side = [&](bool is_beyond) {
        return in_order(side_of(paths, *split, is_beyond, budget), ordering, budget);
    };
    const bool starts_beyond = split->is_beyond(ordering.start);
    auto other = std::async(std::launch::async, order_side, !starts_beyond);
    const std::array sides{order_side(starts_beyond), other.get()};

    // Each side is run in the direction that makes the jump between them shortest.
    const auto end_of = [&](std::size_t side, bool is_last) {
        return is_last ? sides[side].points().back() : sides[side].points().front();
    };
    using Way = std::array<bool, 2>;
    constexpr std::array<Way, 4> ways{{{false, false}, {false, true}, {true, false}, {true, true}}};
    const Way is_reversed = *std::ranges::min_element(
        ways, {}, [&](const Way& way) { return distance(end_of(0, !way[0]), end_of(1, way[1])); });
    Paths ordered;
    ordered.make_room_for(paths.points().size(), paths.size(), budget);
    for (std::size_t side = 0; side < sides.size(); ++side) {
        for (std::size_t i = 0, count = sides[side].size(); i < count; ++i) {
            budget.check();
            ordered.add(sides[side][is_reversed[side] ? count - 1 - i : i], is_reversed[side]);
        }
    }
    return ordered;
}

}  // namespace plotd
