// A canvas for the tests of readers, which keeps what is drawn on it as polylines.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <cstdint>
#include <vector>

#include "plotd/canvas.hpp"

namespace plotd {

// Takes lines, Béziers and pens in page millimetres, and a fill as its rings; it passes over clip
// regions. Call flush() before looking.
class RecordingCanvas final : public Canvas {
public:
    static constexpr int pieces_per_curve = 256;

    struct Stroke {
        std::uint32_t pen = 1;
        std::vector<PagePoint> points;
    };

    std::vector<Stroke> strokes;
    std::vector<SelectPen> selections;
    std::size_t batches = 0;
    std::size_t curves = 0;

    double length() const {
        double sum = 0;
        for (const Stroke& stroke : strokes) {
            for (std::size_t i = 1; i < stroke.points.size(); ++i) {
                sum += distance(stroke.points[i - 1], stroke.points[i]);
            }
        }
        return sum;
    }

private:
    std::size_t before_clip_ = 0;
    bool is_for_looks_ = false;

    // It records what a pen draws.
    void send(const DrawingCommand& drawing, std::uint64_t /*line*/) override {
        if (const auto* const appearance = std::get_if<Appearance>(&drawing)) {
            is_for_looks_ = appearance->audience == Appearance::Audience::looks;
            return;
        }
        if (is_for_looks_) {
            return;
        }
        std::visit(
            Overloaded{
                [&](const Vertices& vertices) { record(vertices); },
                [&](const BeginClip&) { before_clip_ = strokes.size(); },
                [&](const BeginFill& fill) {
                    const bool is_inked =
                        fill.edges == BeginFill::Edges::none || fill.edges == BeginFill::Edges::all;
                    before_clip_ = is_inked ? SIZE_MAX : strokes.size();
                },
                [&](const SetAttributes&) {},
                [&](const EndShape&) { strokes.resize(std::min(strokes.size(), before_clip_)); },
                [&](const ChangeClip&) {},
                [&](const Close&) { reach(strokes.back().points.front()); },
                [&](const Quadratic& q) {
                    record({q.control, q.to});
                },
                [&](const Cubic& c) {
                    record({c.first_control, c.second_control, c.to});
                },
                [&](const SelectPen& selection) { selections.push_back(selection); },
                [](const auto&) { ADD_FAILURE() << "a command that is not recorded"; },
            },
            drawing);
    }

    void record(const Vertices& vertices) {
        ++batches;
        auto next_move = vertices.moves.begin();
        for (std::size_t i = 0; i < vertices.size(); ++i) {
            if (next_move != vertices.moves.end() && *next_move == i) {
                ++next_move;
                strokes.push_back({selections.empty() ? 1 : selections.back().number, {}});
            }
            reach({vertices[i].x, vertices[i].y});
        }
    }

    void record(std::vector<Point> controls) {
        ++curves;
        const PagePoint from = strokes.back().points.back();
        controls.insert(controls.begin(), Point{from.x, from.y});
        for (int piece = 1; piece <= pieces_per_curve; ++piece) {
            const double t = static_cast<double>(piece) / pieces_per_curve;
            const auto mix = [&](double a, double b) { return a * (1 - t) + b * t; };
            std::vector<Point> p = controls;
            for (; p.size() > 1; p.pop_back()) {
                for (std::size_t i = 0; i + 1 < p.size(); ++i) {
                    p[i] = {mix(p[i].x, p[i + 1].x), mix(p[i].y, p[i + 1].y), 0,
                            mix(p[i].w, p[i + 1].w)};
                }
            }
            reach({p[0].x / p[0].w, p[0].y / p[0].w});
        }
    }

    void reach(PagePoint point) {
        EXPECT_TRUE(std::isfinite(point.x) && std::isfinite(point.y));
        strokes.back().points.push_back(point);
    }
};

}  // namespace plotd
