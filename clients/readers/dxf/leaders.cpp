// Leaders, multileaders and the frames of geometric tolerances.
#include <boost/algorithm/string/finder.hpp>
#include <boost/algorithm/string/iter_find.hpp>

#include "plotd/clients/readers/dxf/dimension_style.hpp"
#include "plotd/clients/readers/dxf/entities.hpp"
#include "plotd/clients/readers/dxf/paragraphs.hpp"

namespace plotd::dxf {
namespace {

// The arrow is at the first point. AutoCAD leaves it out if the first segment has no room for two.
void add_leader_line(Gatherer& gatherer, const std::vector<Vector3>& points, bool is_curved,
                     Vector3 end_tangent, const Arrowhead& arrow, Vector3 normal,
                     const Setting& setting) {
    if (points.size() < 2) {
        return;
    }
    const Vector3 start = points[1] - points[0];
    const Spline curve{.fits = points, .start_tangent = start, .end_tangent = end_tangent};
    gatherer.add_line(is_curved ? spline_path(curve, setting.to_page, gatherer.budget)
                                : through(points, setting.to_page),
                      setting);
    if (norm(start) >= 2 * arrow.size) {
        arrow.add_to(gatherer, {}, 180, setting.within(plane_along(points[0], start, normal)));
    }
}

// Its parts nest: CONTEXT_DATA{ … LEADER{ … LEADER_LINE{ … } } }, and then come its own values.
class Multileader {
public:
    Multileader(Gatherer& gatherer, const Entity& entity, const Setting& setting)
        : gatherer_(gatherer), setting_(setting), parts_(entity.from(300)) {}

    void draw() {
        const double width = content_.flags(290) != 0 ? add_words() : 0;
        if (content_.flags(296) != 0) {
            add_picture();
        }
        for (const Record& leader : records_of(context_.tags, 302)) {
            add_branch(leader, width);
        }
    }

private:
    // The entity repeats its style's values, and those are used where it lacks one.
    double number(int code, int in_style, double otherwise) const {
        return own_.number(code, style_.number(in_style, otherwise));
    }

    // Gives the width of the text.
    double add_words() {
        const Setting own = setting_.coloured_raw(content_.flags(90));
        const double height = content_.factor(41);
        const SetText set = set_text(gatherer_, content_.text(304),
                                     look_of(gatherer_.object(content_.text(340)), height),
                                     {.anchor = std::clamp(content_.flags(171), 1, 3),
                                      .width = content_.number(43),
                                      .spacing = content_.factor(45)},
                                     own);
        const Affine to_page =
            from_above(setting_.to_page *
                       plane_along(content_.point(12), content_.point(13), content_.point(11)));
        if (content_.flags(292) != 0) {
            gatherer_.add(
                Mark::Kind::wipe,
                transformed(set.border((content_.number(141, 1.5) - 1) * height), to_page), own);
        }
        if (own_.flags(292) != 0) {
            gatherer_.add_line(transformed(set.border(content_.number(145)), to_page), line_);
        }
        set.add_to(gatherer_, to_page, own);
        return set.box.width();
    }

    void add_picture() {
        const Block* const block =
            gatherer_.document.block(gatherer_.object(content_.text(341)).text(2));
        if (block == nullptr) {
            return gatherer_.remark("blocks that the file lacks are left out");
        }
        const Setting own =
            setting_.coloured_raw(content_.flags(93))
                .within(Matrix::translation(content_.point(15)) * plane_of(content_.point(14)) *
                        Matrix::rotation(degrees_of(content_.number(46))) *
                        Matrix::scaling(content_.point(16, {1, 1, 1})));
        gatherer_.add_block(*block, own);
        for (const Record& value : records_of(own_.tags, 330)) {
            const Record blank = gatherer_.object(value.text(330));
            if (blank.tags.empty() || (blank.flags(70) & 1) != 0) {
                continue;
            }
            if (const std::optional<Setting> look = gatherer_.setting_for(
                    blank, own.within(Matrix::translation(block->base * -1)))) {
                add_attribute_value(gatherer_, blank, value.text(302), *look);
            }
        }
    }

    // Several lines may meet in one landing, from which a short level line leads to the text.
    void add_branch(const Record& leader, double text_width) {
        if (leader_type_ == 0) {
            return;
        }
        const Record landing = leader.before(304);
        const Vector3 knee = landing.point(10);
        const Vector3 onward = direction_of(landing.point(11));
        const bool is_level = leader.flags(271) == 0;
        const Vector3 end = knee + onward * (is_level ? landing.number(40) : 0);
        const bool is_curved = leader_type_ == 2;
        const Vector3 from = !is_curved && has_landing_ ? knee : end;
        for (const Record& line : records_of(leader.tags, 304)) {
            std::vector<Vector3> points = line.before(305).points(10);
            points.push_back(from);
            add_leader_line(gatherer_, points, is_curved, is_level ? onward : Vector3{}, arrow_,
                            normal_, line_.coloured_raw(line.flags(92)));
        }
        // Some ways of attaching the text underline it.
        const int attachment = attachments_.at(dot(onward, text_direction_) < 0 ? 1 : 0);
        const bool underlines =
            is_level && text_width > 0 && (attachment == 5 || attachment == 6 || attachment == 8);
        const Vector3 to = end + onward * (underlines ? text_width + gap_ : 0);
        if (from != to) {
            gatherer_.add_line(through(std::array{from, to}, setting_.to_page), line_);
        }
    }

    Setting line_setting() {
        Setting line = setting_.coloured_raw(static_cast<int>(number(91, 91, 0)));
        if (const Record type = gatherer_.object(own_.text(341)); !type.tags.empty()) {
            line.line_type = gatherer_.line_type_named(type.text(2), setting_);
        }
        return line;
    }

    Gatherer& gatherer_;
    const Setting& setting_;
    Record parts_;
    Record context_ = parts_.before(301);
    Record content_ = context_.before(302);
    Record own_ = parts_.from(301);
    Record style_ = gatherer_.object(own_.text(340));
    Setting line_ = line_setting();
    double leader_type_ = number(170, 173, 1);  // none, straight or curved
    bool has_landing_ = number(291, 291, 1) != 0;
    double gap_ = content_.number(145);
    Vector3 text_direction_ = content_.point(13);
    std::array<int, 2> attachments_{content_.flags(174), content_.flags(175)};  // left and right
    Vector3 normal_ = cross(content_.point(111), content_.point(112));
    Arrowhead arrow_{std::string(gatherer_.object(own_.text(342)).text(2)), content_.number(140)};
};

}  // namespace

void add_leader(Gatherer& gatherer, const Entity& leader, const Setting& setting) {
    const DimensionStyle style(gatherer, leader);
    const std::vector<Vector3> points = leader.points(10);
    const Setting own = style.coloured(dim::line_colour, setting);
    add_leader_line(gatherer, points, leader.flags(72) == 1, {},
                    leader.number(71, 1) != 0 ? style.leader_arrowhead() : Arrowhead{},
                    leader.point(210), own);
    // Text that stands above the leader's end is underlined by it.
    const bool has_text = leader.number(73, 3) == 0 && leader.number(41) > 0;
    if (has_text && points.size() > 1 && style.number(dim::text_above) != 0) {
        const Vector3 level = direction_of(leader.point(211, {1, 0, 0}));
        const double side = dot(points.back() - points[points.size() - 2], level) < 0 ? -1 : 1;
        const double length = leader.number(41) + std::abs(style.size(dim::text_gap));
        gatherer.add_line(
            through(std::array{points.back(), points.back() + level * (side * length)},
                    own.to_page),
            own);
    }
}

void add_multileader(Gatherer& gatherer, const Entity& leader, const Setting& setting) {
    if (leader.find(300) == nullptr) {
        return add_proxy(gatherer, leader, setting);
    }
    Multileader(gatherer, leader, setting).draw();
}

// Rows of boxes, each twice as high as the text. Its point is the middle of the first row's left
// side.
void add_tolerance(Gatherer& gatherer, const Entity& frame, const Setting& setting) {
    const DimensionStyle style(gatherer, frame);
    const TextLook look = style.text_look();
    const double height = look.height;
    const Affine to_page = from_above(
        setting.to_page * plane_along(frame.point(10), frame.point(11), frame.point(210)));
    const Setting lines = style.coloured(dim::line_colour, setting).solid();
    const Setting words = style.coloured(dim::text_colour, setting);
    const auto add_edge = [&](Position from, Position to) {
        gatherer.add_line(transformed(through({from, to}), to_page), lines);
    };
    double y = 0;
    double ruled = 0;  // how much of this row's top the row above has drawn
    const auto parts_of = [](std::string_view text, const char* separator) {
        std::vector<std::string> parts;
        return boost::iter_split(parts, text, boost::first_finder(separator));
    };
    for (const std::string& row : parts_of(frame.text(1), "^J")) {
        double x = 0;
        for (const std::string& cell : parts_of(row, "%%v")) {
            const SetText set = set_text(gatherer, cell, look, {.anchor = 4}, words);
            if (!set.parts.empty()) {
                add_edge({x, y - height}, {x, y + height});
                set.add_to(gatherer, to_page * Affine::translation({x + height / 2, y}), words);
                x += set.box.width() + height;
            }
        }
        if (x > ruled) {
            add_edge({ruled, y + height}, {x, y + height});
        }
        if (x > 0) {
            add_edge({x, y + height}, {x, y - height});
            add_edge({x, y - height}, {0, y - height});
            ruled = x;
            y -= 2 * height;
        }
    }
}

}  // namespace plotd::dxf
