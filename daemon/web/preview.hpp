// A drawing as the records that a browser paints. docs/http.md describes them.
#pragma once

#include "plotd/drivers/kit/output/output.hpp"

namespace plotd::web {

inline constexpr std::size_t most_preview_records = 3'000'000;

class Preview final : public Output, public FillSink, public SeedSink {
public:
    void select_pen(const Pen& pen) override {
        pens.insert(pens.end(), is_complete ? 0 : 1, pen.number);
        add(Kind::pen, pen.colour.rgb, pen.width);
    }

    void draw(const Strokes& strokes) override {
        for (std::size_t i = 0; i < strokes.size(); ++i) {
            add(strokes.actions[i] == Action::move ? Kind::move : Kind::draw, strokes.points[i].x,
                strokes.points[i].y);
        }
    }

    void fill(const Fill& fill) override {
        for (std::size_t ring = 0; ring < fill.polygon.rings.size(); ++ring) {
            Kind kind = Kind::ring;
            for (const PagePoint p : fill.polygon.rings[ring]) {
                add(std::exchange(kind, Kind::corner), p.x, p.y);
            }
        }
        add(Kind::fill, fill.tone().rgb, fill.polygon.rule == FillRule::nonzero ? 1 : 0);
    }

    // A browser has no pixels to spread a seed fill over, so the preview goes without it.
    void seed(const Seed& /*seed*/) override {}

    void frame(const Frame& /*frame*/) override { is_complete = true; }
    bool shows_frames() const override { return true; }
    void finish() override {}

    std::vector<float> numbers;
    std::vector<std::uint64_t> pens;  // the number for each record of a pen
    bool is_complete = false;

private:
    enum class Kind { move, draw, pen, ring, corner, fill, cut_short };

    void add(Kind kind, double a, double b) {
        if (!is_complete) {
            is_complete = numbers.size() >= 3 * most_preview_records;
            numbers.insert(numbers.end(), {static_cast<float>(is_complete ? Kind::cut_short : kind),
                                           static_cast<float>(a), static_cast<float>(b)});
        }
    }
};

}  // namespace plotd::web
