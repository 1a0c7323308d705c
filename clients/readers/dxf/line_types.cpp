// Cuts a line into the dashes of its line type, as AutoCAD fits them.
#include "plotd/clients/readers/dxf/entities.hpp"
#include "plotd/clients/readers/dxf/lettering.hpp"
#include "plotd/clients/readers/dxf/signs.hpp"

namespace plotd::dxf {
namespace {

// Moves forwards along a polyline, by distance from its start.
class LineWalker {
public:
    explicit LineWalker(std::vector<PagePoint> points) : points_(std::move(points)) {
        for (std::size_t i = 1; i < points_.size(); ++i) {
            reached_.push_back(reached_.back() + distance(points_[i - 1], points_[i]));
        }
    }

    double length() const { return reached_.back(); }
    bool is_closed() const { return distance(points_.front(), points_.back()) < 1e-9 * length(); }
    Position at() const { return at_; }
    double heading() const {
        return degrees_of(Position{points_[next_].x - points_[next_ - 1].x,
                                   points_[next_].y - points_[next_ - 1].y});
    }

    // Draws the way there, if a path is given.
    void go(double goal, Path* path) {
        for (; next_ + 1 < points_.size() && reached_[next_] < goal; ++next_) {
            if (path != nullptr) {
                path->line({points_[next_].x, points_[next_].y});
            }
        }
        const double span = reached_[next_] - reached_[next_ - 1];
        const double share = span > 0 ? (goal - reached_[next_ - 1]) / span : 0;
        const PagePoint point =
            share < 1 ? between(points_[next_ - 1], points_[next_], share) : points_[next_];
        at_ = {point.x, point.y};
        if (path != nullptr) {
            path->line(at_);
        }
    }

private:
    std::vector<PagePoint> points_;
    std::vector<double> reached_{0};
    std::size_t next_ = 1;
    Position at_{points_.front().x, points_.front().y};
};

// An element of a line type, in the unit of the line type.
struct DashElement {
    double length;  // negative for a gap
    Path sign;      // about the element's end, y up
    bool turns_with_line = true;
};

DashElement element_of(Gatherer& gatherer, const Record& record, const Setting& setting) {
    enum : int { fixed_angle = 1, is_text = 2, is_shape = 4 };
    const int flags = record.flags(74);
    DashElement element{record.number(49), {}, (flags & fixed_angle) == 0};
    if ((flags & (is_text | is_shape)) == 0) {
        return element;
    }
    const Record style = gatherer.object(record.text(340));
    double size = record.number(46, 1);
    if ((flags & is_text) != 0) {
        size *= style.factor(40);
        element.sign = set_word(gatherer, gatherer.document.decoded(record.text(9)),
                                look_of(style, 1), setting)
                           .path;
    } else if (element.sign = standard_shape(style.text(3), record.flags(75));
               element.sign.empty()) {
        gatherer.lose(shape_from_a_file, setting);
    }
    element.sign.transform(
        Affine::rotation(record.number(50), {record.number(44), record.number(45)}) *
        Affine::scaling(size, size));
    return element;
}

}  // namespace

void add_dashes(Gatherer& gatherer, const Path& line, const Setting& setting, Path& dashes) {
    if (line.nodes().size() < 2 || bounds_within(line, setting.window).is_empty()) {
        return;
    }
    LineWalker walker(points_along(line, gatherer.budget));
    const auto draw_to = [&](double goal) {
        if (dashes.empty() || length_of(dashes.current() - walker.at()) > 1e-9) {
            dashes.move(walker.at());
        }
        walker.go(goal, &dashes);
    };
    double scale = setting.dash_unit * setting.dash_scale;
    const double fitting = walker.length() / (setting.line_type->period * scale);
    if (!(fitting > 1 - 1e-9)) {
        return draw_to(walker.length());
    }
    const double count = walker.is_closed() ? std::round(fitting) : std::floor(fitting + 1e-9);
    keep_points(count * static_cast<double>(setting.line_type->elements.size()), gatherer.budget);
    std::vector<DashElement> elements;
    for (const Record& record : setting.line_type->elements) {
        gatherer.budget.spend(std::uint64_t{8} * record.tags.size());
        elements.push_back(element_of(gatherer, record, setting));
    }
    scale *= walker.is_closed() ? fitting / count : 1;
    // Half of the first dash goes to each end of the line, with half of the spare length.
    const double period = setting.line_type->period * scale;
    const double start =
        (walker.length() - count * period - std::max(elements.front().length, 0.0) * scale) / 2;
    if (start > 1e-9) {
        draw_to(start);
    }
    for (std::uint64_t round = 0; static_cast<double>(round) < count; ++round) {
        double reached = start + static_cast<double>(round) * period;
        for (const DashElement& element : elements) {
            reached += std::abs(element.length) * scale;
            if (element.length < 0) {
                walker.go(reached, nullptr);
            } else {
                draw_to(reached);
            }
            if (!element.sign.empty()) {
                const Affine place =
                    Affine::rotation(element.turns_with_line ? walker.heading() : 0, walker.at());
                gatherer.add(Mark::Kind::strokes,
                             transformed(element.sign, place * Affine::scaling(scale, -scale)),
                             setting);
            }
        }
    }
    if (!walker.is_closed() || elements.front().length > 0) {
        draw_to(walker.length());
    }
}

}  // namespace plotd::dxf
