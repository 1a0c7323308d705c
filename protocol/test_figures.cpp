#include "plotd/protocol/test_figures.hpp"

#include <fmt/format.h>

namespace plotd {

TestFigure axes_figure(bool has_margins) {
    return {{{"page", has_margins ? "70x60" : "40x30"},
             {"name", "test figure"},
             {"whole", "on"},
             {"centre", "on"},
             {"ask-pen", "off"}},
            {{0, 0, 20, 0, 20, 20, 0, 20, 0, 0}, {24, 20, 24, 8, 30, 8}, {24, 13, 28, 13}}};
}

// It is one closed stroke, which goes out and back along each arm, so that a scope without a Z
// input shows no jumps across it.
TestFigure screen_figure() {
    std::vector<double> stroke;
    const auto go = [&](std::initializer_list<double> xy) { stroke.insert(stroke.end(), xy); };
    for (int degrees = 0; degrees <= 360; degrees += 3) {
        const Direction way = direction_at(degrees);
        go({100 + 80 * way.cos, 100 + 80 * way.sin});
    }
    go({180, 180, 20, 180, 20, 20, 180, 20, 180, 100});
    go({100, 100, 100, 180, 100, 20, 100, 100, 62, 100});
    go({62, 58, 85, 58, 62, 58, 62, 76, 79, 76, 62, 76, 62, 100});  // the F
    go({20, 100, 180, 100});
    return {{{"page", "200x200"}, {"name", "test figure"}}, {stroke}};
}

std::string screen_is_taken(std::string_view device, std::uint64_t job) {
    return fmt::format("{} is showing job {}. Finish or cancel that first.", device, job);
}

// The upper row is drawn from left to right, in short hops. The lower one goes to and fro between
// its halves, in long ones.
TestFigure contact_figure(int attempt) {
    constexpr int ticks = 10;
    constexpr double spacing = 3;
    constexpr double width = ticks * spacing;
    const double left = 42 + (width + 4) * (attempt % contact_figure_places);
    TestFigure figure{{{"page", fmt::format("{}x30", left + width)},
                       {"name", "test figure"},
                       {"whole", "on"},
                       {"ask-paper", "off"},
                       {"ask-pen", "off"}}};
    const auto tick = [&](int place, double top) {
        const double x = left + (place + 0.5) * spacing;
        figure.strokes.push_back({x, top, x, top + 10});
    };
    for (const double y : {5.0, 15.0, 25.0}) {
        figure.strokes.push_back({left, y, left + width, y});
    }
    for (int i = 0; i < ticks; ++i) {
        tick(i, 5);
    }
    for (int i = 0; i < ticks; ++i) {
        tick(i / 2 + i % 2 * ticks / 2, 15);
    }
    return figure;
}

}  // namespace plotd
