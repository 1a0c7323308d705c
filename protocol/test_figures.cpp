#include "plotd/protocol/test_figures.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/font/font.hpp"

namespace plotd {
namespace {

// One stroke that goes up and down a square, from left to right, as a solid fill would.
std::vector<double> zigzag(PagePoint corner, double side, double spacing) {
    const int gaps = static_cast<int>(std::floor(side / spacing + 1e-6));
    const double left = corner.x + (side - gaps * spacing) / 2;
    std::vector<double> stroke;
    for (int i = 0; i <= gaps; ++i) {
        const double x = left + i * spacing;
        const double from = i % 2 * side;
        stroke.insert(stroke.end(), {x, corner.y + from, x, corner.y + side - from});
    }
    return stroke;
}

// `foot` is the middle of the label's baseline.
void add_label(TestFigure& figure, std::string_view text, PagePoint foot, double height) {
    std::u32string missing;
    const std::vector<Glyph> glyphs = Font::named("sans").glyphs_of(text, missing);
    const double scale = height / capital_height;
    double x = foot.x;
    for (const Glyph& glyph : glyphs) {
        x -= scale * glyph.advance() / 2;
    }
    for (const Glyph& glyph : glyphs) {
        for (const std::vector<FontPoint>& points : glyph.strokes) {
            std::vector<double>& stroke = figure.strokes.emplace_back();
            for (const FontPoint point : points) {
                stroke.insert(stroke.end(),
                              {x + scale * (point.x - glyph.left), foot.y - scale * point.y});
            }
        }
        x += scale * glyph.advance();
    }
}

}  // namespace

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

// The other figures lie along the page's top edge on some machines, and along its bottom edge on
// others, so both edges are left free. The labels stand above and below the row in turn, which
// leaves room for digits that a thick marker can write.
TestFigure pen_width_figure(bool has_margins) {
    constexpr std::array spacings{0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0, 1.2, 1.5, 2.0};
    constexpr double side = 6;
    constexpr double pitch = 10;
    constexpr double label_height = 4.5;
    constexpr double label_gap = 2.5;
    const double left = has_margins ? 25 : 5;
    const double top = (has_margins ? 54 : 32) + label_height + label_gap;
    const double width = 2 * left + pitch * spacings.size();
    TestFigure figure{{{"page", fmt::format("{}x{}", width, 2 * top + side)},
                       {"name", "pen width test"},
                       {"whole", "on"},
                       {"ask-pen", "off"}}};
    double middle = left + pitch / 2;
    bool is_above = false;
    for (const double spacing : spacings) {
        figure.strokes.push_back(zigzag({middle - side / 2, top}, side, spacing));
        const double baseline = is_above ? top - label_gap : top + side + label_gap + label_height;
        add_label(figure, decimal(spacing), {middle, baseline}, label_height);
        middle += pitch;
        is_above = !is_above;
    }
    return figure;
}

std::string has_no_pen_width(std::string_view device) {
    return fmt::format("{} is no pen plotter, so it has no pen to measure", device);
}

}  // namespace plotd
