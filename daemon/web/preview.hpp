// A drawing as a browser paints it. docs/http.md describes the picture and its records.
#pragma once

#include "plotd/daemon/web/beds.hpp"
#include "plotd/protocol/text/json.hpp"

namespace plotd::web {

inline constexpr std::size_t most_preview_records = 3'000'000;

struct PenTime {
    std::uint64_t number;
    double seconds;

    static void fields(auto& self, auto&& visit) {
        visit("number", self.number);
        visit("seconds", self.seconds);
    }
};

// A drawing's first frame, on its bed.
struct Picture {
    JobReport job;
    std::optional<BedScene> bed;
    std::vector<PenTime> pen_times;
    std::vector<std::uint64_t> pen_numbers;  // for each record of a pen
    text::Json file;
    std::vector<float> records;
    bool is_complete = false;  // its first frame has ended, or it has no more room

    static void fields(auto& self, auto&& visit) {
        visit("job", self.job);
        visit("bed", self.bed);
        visit("pen_times", self.pen_times);
        visit("pen_numbers", self.pen_numbers);
        visit("file", self.file);
    }

    std::string_view record_bytes() const {
        return {reinterpret_cast<const char*>(records.data()), records.size() * sizeof(float)};
    }

    // The line is padded, so that a browser can use the floats where they are.
    std::string bytes() const {
        std::string line = text::json(*this);
        line.append(sizeof(float) - 1 - line.size() % sizeof(float), ' ');
        return line.append("\n").append(record_bytes());
    }
};

// Adds records to a picture.
class Preview final : public Output, public FillSink, public SeedSink {
public:
    // Thrown once the picture is complete, if nothing else is wanted of the drawing.
    struct Enough : Interrupted {};

    Preview(Picture& picture, bool stops_early) : picture_(picture), stops_early_(stops_early) {}

    void select_pen(const Pen& pen) override {
        if (!picture_.is_complete) {
            picture_.pen_numbers.push_back(pen.number);
        }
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

    void frame(const Frame& /*frame*/) override { picture_.is_complete = true; }
    bool shows_frames() const override { return true; }
    void finish() override {}

private:
    enum class Kind { move, draw, pen, ring, corner, fill, cut_short };

    void add(Kind kind, double a, double b) {
        if (picture_.is_complete) {
            if (stops_early_) {
                throw Enough();
            }
            return;
        }
        std::vector<float>& records = picture_.records;
        picture_.is_complete = records.size() >= 3 * most_preview_records;
        records.push_back(static_cast<float>(picture_.is_complete ? Kind::cut_short : kind));
        records.push_back(static_cast<float>(a));
        records.push_back(static_cast<float>(b));
    }

    Picture& picture_;
    bool stops_early_;
};

}  // namespace plotd::web
