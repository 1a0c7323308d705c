// MLINE: parallel lines, such as the two sides of a wall.
#include "plotd/clients/readers/dxf/colours.hpp"
#include "plotd/clients/readers/dxf/entities.hpp"

namespace plotd::dxf {
namespace {

enum MultilineStyleFlag : int {
    is_filled = 1,
    shows_joints = 2,
    // For the start. Those for the end are 16 times these.
    square_cap = 16,
    inner_arcs = 32,
    round_cap = 64,
};

// Where one of the lines meets a corner's mitre.
struct Joint {
    Vector3 at;
    std::vector<double> breaks;  // how far on the line starts, stops, starts again and so on
};

struct MultilineCorner {
    Vector3 onward;
    std::vector<Joint> joints;
};

std::vector<MultilineCorner> corners_of_multiline(const Entity& multiline) {
    std::vector<MultilineCorner> corners;
    for (const Record& vertex : records_of(multiline.tags, 11)) {
        MultilineCorner corner{direction_of(vertex.point(12))};
        const Vector3 at = vertex.point(11);
        const Vector3 mitre = vertex.point(13);
        for (const Record& element : records_of(vertex.tags, 74)) {
            const std::vector<double> numbers = element.numbers(41);
            corner.joints.push_back({at + mitre * element.number(41),
                                     {numbers.begin() + (numbers.empty() ? 0 : 1), numbers.end()}});
        }
        corners.push_back(std::move(corner));
    }
    return corners;
}

void add_element(Gatherer& gatherer, const MultilineCorner& corner, std::size_t element,
                 Vector3 end, const Setting& setting) {
    const Joint& joint = corner.joints[element];
    const double length = norm(end - joint.at);
    const auto place = [&](std::size_t i) {
        if (i >= joint.breaks.size()) {
            return i == 0 ? joint.at : end;
        }
        return joint.breaks[i] < length ? joint.at + corner.onward * joint.breaks[i] : end;
    };
    for (std::size_t i = 0; i == 0 || i < joint.breaks.size(); i += 2) {
        if (place(i) != place(i + 1)) {
            gatherer.add_line(through(std::array{place(i), place(i + 1)}, setting.to_page),
                              setting);
        }
    }
}

// `outward` points away from the lines. `flags` are those of this end.
void add_cap(Gatherer& gatherer, std::span<const Joint> joints, Vector3 outward, int flags,
             const Setting& setting) {
    const std::size_t last = joints.size() - 1;
    if ((flags & square_cap) != 0) {
        gatherer.add_line(through(std::array{joints[0].at, joints[last].at}, setting.to_page),
                          setting);
    }
    for (std::size_t i = 0; 2 * i < last; ++i) {
        if ((flags & (i == 0 ? round_cap : inner_arcs)) != 0) {
            const Vector3 radius = (joints[i].at - joints[last - i].at) * 0.5;
            const Matrix frame = frame_of(joints[i].at - radius, radius, outward * norm(radius));
            gatherer.add_line(arc_path(from_above(setting.to_page * frame), 0, 180), setting);
        }
    }
}

}  // namespace

void add_multiline(Gatherer& gatherer, const Entity& multiline, const Setting& setting) {
    enum : int { closed = 2, no_start_cap = 4, no_end_cap = 8 };
    const std::vector<MultilineCorner> corners = corners_of_multiline(multiline);
    const std::size_t count = corners.empty() ? 0 : corners[0].joints.size();
    if (count == 0 || std::ranges::any_of(corners, [&](const MultilineCorner& corner) {
            return corner.joints.size() != count;
        })) {
        return gatherer.lose("MLINE entities that lack the places of their lines are left out",
                             setting);
    }
    const Record style = gatherer.style("MLINESTYLE", multiline.text(2));
    const std::vector<Record> elements = records_of(style.tags, 49);
    const int flags = multiline.flags(71);
    const int looks = style.flags(70);
    const std::size_t segments = corners.size() - ((flags & closed) != 0 ? 0 : 1);
    const auto next = [&](std::size_t i) -> const MultilineCorner& {
        return corners[(i + 1) % corners.size()];
    };
    const Setting filled = setting.coloured(style.before(49).flags(62));
    for (std::size_t i = 0; (looks & is_filled) != 0 && i < segments; ++i) {
        const std::array ring{corners[i].joints.front().at, next(i).joints.front().at,
                              next(i).joints.back().at, corners[i].joints.back().at};
        gatherer.add(Mark::Kind::fill, through(ring, setting.to_page, true), filled);
    }
    for (std::size_t element = 0; element < count; ++element) {
        Setting own = setting;
        if (element < elements.size()) {
            // In a style, BYLAYER leaves the choice to the entity as BYBLOCK does.
            const int index = elements[element].flags(62);
            own = setting.coloured(index == by_layer ? by_block : index);
            const LineType* const line_type =
                gatherer.document.line_type(elements[element].text(6));
            own.line_type = line_type != nullptr ? line_type : own.line_type;
        }
        for (std::size_t i = 0; i < segments; ++i) {
            add_element(gatherer, corners[i], element, next(i).joints[element].at, own);
        }
    }
    for (std::size_t i = 0; i < corners.size(); ++i) {
        const bool is_start = (flags & closed) == 0 && i == 0;
        const bool is_end = (flags & closed) == 0 && i + 1 == corners.size();
        int cap = (looks & shows_joints) != 0 ? square_cap : 0;
        if (is_start || is_end) {
            cap = (flags & (is_start ? no_start_cap : no_end_cap)) != 0
                      ? 0
                      : looks >> (is_start ? 0 : 4);
        }
        add_cap(gatherer, corners[i].joints, corners[i].onward * (is_start ? -1 : 1), cap, setting);
    }
}

}  // namespace plotd::dxf
