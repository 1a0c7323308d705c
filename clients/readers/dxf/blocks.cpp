// Entities that show other entities: inserts, tables and viewports.
#include "plotd/clients/readers/dxf/entities.hpp"

namespace plotd::dxf {
namespace {

// Empty if the dictionary has no entry of that name.
Record entry_of(Gatherer& gatherer, const Record& dictionary, std::string_view name) {
    const Record entry = dictionary.part(3, name);
    return gatherer.object(entry.tags.size() > 1 ? entry.tags[1].text : "");
}

// What XCLIP has left of a block, in the block's coordinates. Empty if that is all of it. An
// inverted clip is saved as a ring that goes round the block and then in to the hole.
Path clip_boundary(Gatherer& gatherer, const Entity& insert) {
    if (insert.find(360) == nullptr) {
        return {};
    }
    const Record filters = entry_of(gatherer, gatherer.object(insert.text(360)), "ACAD_FILTER");
    const Record filter = entry_of(gatherer, filters, "SPATIAL");
    const std::vector<Vector3> corners = filter.points(10);
    if (corners.size() < 2 || filter.number(71, 1) == 0) {
        return {};
    }
    // The first of its two matrices undoes the insert, as that stood when it was clipped.
    const std::vector<double> numbers = filter.numbers(40);
    Matrix to_block;
    for (std::size_t i = 0; numbers.size() >= 24 && i < 12; ++i) {
        to_block.rows.at(i / 4).at(i % 4) = numbers[numbers.size() - 24 + i];
    }
    return boundary_of(corners, to_block);
}

// A parallel view of the model.
struct ViewportView {
    Vector3 target;
    Vector3 direction;  // towards the eye
    Position centre;    // from the target, as the eye sees it
    double height = 0;
    double twist = 0;
    bool is_perspective = false;
    std::set<const Layer*> frozen;
};

// Release 12 keeps the view in extended data, in a fixed order.
ViewportView view_of(Gatherer& gatherer, const Entity& viewport) {
    ViewportView view{viewport.point(17),  viewport.point(16),  flat(viewport.point(12)),
                      viewport.number(45), viewport.number(51), (viewport.flags(90) & 1) != 0};
    const Record old = viewport.part(1001, "ACAD");
    const std::vector<Vector3> points = old.points(1010);
    const std::vector<double> numbers = old.numbers(1040);
    const std::vector<double> modes = old.numbers(1070);
    if (viewport.find(45) == nullptr && points.size() >= 2 && numbers.size() >= 4) {
        view = {points[0],  points[1],  {numbers[2], numbers[3]},
                numbers[1], numbers[0], modes.size() > 1 && (static_cast<int>(modes[1]) & 1) != 0};
    }
    for (const Tag& tag : viewport.tags) {
        if (tag.code == 1003) {
            view.frozen.insert(&gatherer.document.layer(tag.text));
        } else if (const Record layer =
                       gatherer.object(tag.code == 331 || tag.code == 341 ? tag.text : "");
                   !layer.tags.empty()) {
            view.frozen.insert(&gatherer.document.layer(layer.text(2)));
        }
    }
    return view;
}

}  // namespace

void add_insert(Gatherer& gatherer, const Entity& insert, const Setting& setting) {
    const Block* const block = gatherer.document.block(insert.text(2));
    if (block == nullptr) {
        gatherer.remark("blocks that the file lacks are left out");
    } else if (block->is_in_another_file && gatherer.shows(*setting.layer, setting)) {
        gatherer.lose("references to other files are left out", setting);
    }
    const Matrix turned = plane_of(insert.point(210)) * Matrix::translation(insert.point(10)) *
                          Matrix::rotation(insert.number(50));
    const Matrix placed = turned * Matrix::scaling({insert.number(41, 1), insert.number(42, 1),
                                                    insert.number(43, 1)});
    const Path boundary = block != nullptr ? clip_boundary(gatherer, insert) : Path();
    const auto add_cell = [&](Point offset) {
        gatherer.budget.spend(200);
        const Point shift = turned * offset;
        Setting cell = setting.within(Matrix::translation({shift.x, shift.y, shift.z}));
        if (!boundary.empty()) {
            const Matrix to_page = cell.to_page * placed * Matrix::translation(block->base * -1);
            cell = gatherer.clipped(transformed(boundary, from_above(to_page)), cell);
        }
        if (block != nullptr) {
            gatherer.add_block(*block, cell.within(placed));
        }
        for (const Record& attribute : insert.followers) {
            gatherer.add_entity({attribute}, cell);
        }
    };
    const Position pitch{insert.number(44), insert.number(45)};
    const int columns = pitch.x != 0 ? std::max(1, insert.flags(70)) : 1;
    const int rows = pitch.y != 0 ? std::max(1, insert.flags(71)) : 1;
    const std::uint64_t before = gatherer.budget.spent();
    add_cell({0, 0, 0, 0});
    // An array that would pass the budget is refused after its first cell. Not in a window, though,
    // where most cells may be clipped away and cost little.
    const double forecast = static_cast<double>(gatherer.budget.spent() - before) * rows * columns;
    if (setting.window == nullptr && forecast > static_cast<double>(gatherer.budget.allowance())) {
        gatherer.budget.spend_about(forecast);
    }
    for (int row = 0; row < rows; ++row) {
        for (int column = row == 0 ? 1 : 0; column < columns; ++column) {
            add_cell({column * pitch.x, row * pitch.y, 0, 0});
        }
    }
}

// A table's block holds the table, already drawn.
void add_table(Gatherer& gatherer, const Entity& table, const Setting& setting) {
    const Block* const block = gatherer.document.block(table.text(2));
    if (block == nullptr || block->entities.empty()) {
        return add_proxy(gatherer, table, setting);
    }
    gatherer.add_block(
        *block, setting.within(plane_along(table.point(10), table.point(11), table.point(210))));
}

// The viewport's layer decides only whether its frame shows.
void add_viewport(Gatherer& gatherer, const Entity& viewport, const Setting& outer) {
    enum : int { shaped = 0x10000, switched_off = 0x20000 };
    const Position centre = flat(viewport.point(10));
    const Position half{viewport.number(40) / 2, viewport.number(41) / 2};
    // An entity that shapes the viewport is its frame too, and is drawn in its own turn.
    Path frame = (viewport.flags(90) & shaped) != 0 ? gatherer.outline_of(viewport.text(340), outer)
                                                    : Path();
    if (frame.empty() && !gatherer.object(viewport.text(340)).tags.empty() &&
        (viewport.flags(90) & shaped) != 0) {
        gatherer.remark("viewports in the shape of a region are drawn as rectangles");
    }
    if (frame.empty()) {
        frame = transformed(ring_between(centre - half, centre + half), from_above(outer.to_page));
        if (const std::optional<Setting> own = gatherer.setting_for(viewport, outer)) {
            gatherer.add_line(frame, own->solid());
        }
    }
    const ViewportView view = view_of(gatherer, viewport);
    const bool is_off = (viewport.flags(90) & switched_off) != 0 ||
                        (viewport.number(68, 1) == 0 && viewport.flags(69) > 1);
    if (is_off || view.height <= 0 || half.y <= 0) {
        return;
    }
    if (view.is_perspective) {
        return gatherer.lose("viewports with a perspective are left out", outer);
    }
    const double scale = 2 * half.y / view.height;
    Setting inner = gatherer.clipped(std::move(frame), outer)
                        .within(Matrix::translation({centre.x, centre.y, 0}) *
                                Matrix::scaling({scale, scale, scale}) *
                                Matrix::translation({-view.centre.x, -view.centre.y, 0}) *
                                Matrix::rotation(view.twist) * into_plane_of(view.direction) *
                                Matrix::translation(view.target * -1));
    inner.frozen = &view.frozen;
    inner.dash_unit *= gatherer.document.variable("$PSLTSCALE", 1) != 0 ? 1 : scale;
    for (const Entity& entity : gatherer.document.model().entities) {
        gatherer.add_entity(entity, inner);
    }
}

}  // namespace plotd::dxf
