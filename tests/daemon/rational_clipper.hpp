// The judge of the clippers: the definition of the visible part, in exact arithmetic.
#pragma once

#include <gmpxx.h>

#include "plotd/daemon/clip/view_clipper.hpp"

namespace plotd {

struct Stream {
    std::vector<double> x, y, z, w;
    std::vector<Action> actions;

    void add(Action action, const ClipPoint& p) {
        x.push_back(p.x);
        y.push_back(p.y);
        z.push_back(p.z);
        w.push_back(p.w);
        actions.push_back(action);
    }

    std::size_t size() const { return actions.size(); }

    ClipBatch part(std::size_t first, std::size_t count) const {
        return {&x[first], &y[first], &z[first], &w[first],
                std::span(actions).subspan(first, count)};
    }
};

struct Clipped {
    std::vector<PagePoint> points;
    std::vector<Action> actions;
    std::uint64_t clipped = 0;

    bool operator==(const Clipped&) const = default;
};

class RationalClipper {
public:
    explicit RationalClipper(const View& view) : view_(view) {}

    Clipped clip(const Stream& stream) {
        const ClipBatch batch = stream.part(0, stream.size());
        bool connected = false;
        for (std::size_t i = 1; i < batch.size(); ++i) {
            connected = batch.actions[i] == Action::draw &&
                        draw(exact(batch[i - 1]), exact(batch[i]), connected);
        }
        return out_;
    }

private:
    using Exact = std::array<mpq_class, 4>;

    static Exact exact(const ClipPoint& p) { return {p.x, p.y, p.z, p.w}; }

    // True if the pen ends at b.
    bool draw(const Exact& a, const Exact& b, bool connected) {
        mpq_class first = 0;
        mpq_class last = 1;
        for (std::size_t plane = 0; plane < static_cast<std::size_t>(view_.planes); ++plane) {
            const int side = plane % 2 == 0 ? 1 : -1;
            const mpq_class start = a[3] + side * a[plane / 2];
            const mpq_class slope = b[3] + side * b[plane / 2] - start;
            if (slope > 0) {
                first = std::max<mpq_class>(first, -start / slope);
            } else if (slope < 0) {
                last = std::min<mpq_class>(last, -start / slope);
            } else if (start < 0) {
                last = -1;
            }
        }
        const bool whole = first == 0 && last == 1 && a[3] > 0 && b[3] > 0;
        out_.clipped += whole ? 0 : 1;
        const std::optional<PagePoint> from = image(a, b, first);
        const std::optional<PagePoint> to = image(a, b, last);
        if (first >= last || (!from && !to)) {
            return false;
        }
        if (!connected) {
            out_.points.push_back(from ? *from : *to);
            out_.actions.push_back(Action::move);
        }
        out_.points.push_back(to ? *to : *from);
        out_.actions.push_back(Action::draw);
        return last == 1 && to;
    }

    std::optional<PagePoint> image(const Exact& a, const Exact& b, const mpq_class& t) const {
        const auto at = [&](std::size_t i) { return mpq_class(a[i] + t * (b[i] - a[i])); };
        if (at(3) <= 0) {
            return std::nullopt;
        }
        const Rect& area = view_.viewport.area;
        return PagePoint{area.left + mpq_class((at(0) / at(3) + 1) / 2).get_d() * area.width(),
                         area.top + mpq_class((1 - at(1) / at(3)) / 2).get_d() * area.height()};
    }

    View view_;
    Clipped out_;
};

}  // namespace plotd
