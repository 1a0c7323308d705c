#include "plotd/clients/readers/dxf/entities.hpp"

#include <numbers>
#include <utility>

#include "plotd/clients/readers/dxf/hatch.hpp"
#include "plotd/clients/readers/dxf/lettering.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::dxf {
namespace {

// What the inserts around an entity hand down.
struct Setting {
    Matrix to_page;
    const Layer* layer = nullptr;  // for entities on layer 0
    std::size_t depth = 0;
};

Path through(std::span<const Vector3> points, const Matrix& to_page, bool is_closed) {
    Path path;
    for (std::size_t i = 0; !points.empty() && i < points.size() + (is_closed ? 1 : 0); ++i) {
        const Position at = seen(to_page, points[i % points.size()]);
        i == 0 ? path.move(at) : path.line(at);
    }
    return path;
}

Path ellipse_of(const Record& record, const Matrix& to_page) {
    const Vector3 major = record.point(11);
    const auto normal = plane_of(record.point(210)).rows;
    const Vector3 minor =
        cross({normal[0][2], normal[1][2], normal[2][2]}, major) * record.number(40, 1);
    const Vector3 centre = record.point(10);
    Matrix shape;
    shape.rows[0] = {major.x, minor.x, 0, centre.x};
    shape.rows[1] = {major.y, minor.y, 0, centre.y};
    shape.rows[2] = {major.z, minor.z, 0, centre.z};
    const double first = record.number(41) * 180 / std::numbers::pi;
    const double sweep = sweep_between(first, record.number(42) * 180 / std::numbers::pi);
    Path path;
    // A whole turn is often written with few digits.
    add_arc(path, from_above(to_page * shape), first,
            sweep < 0.01 && std::abs(record.number(42) - record.number(41)) > 6 ? 360 : sweep);
    return path;
}

// Of the entities that are not read. Any other may show something, even one of an unknown kind.
bool shows_no_ink(std::string_view type) {
    return type == "WIPEOUT" || type == "LIGHT" || type == "SUN" || type == "VERTEX";
}

class Gatherer {
public:
    Gatherer(Document& document, std::optional<FillMode> fills)
        : document_(document), fills_(fills) {}

    GatheredInk run() {
        const double unit = document_.unit_mm().value_or(1);
        try {
            add_all(document_.entities(), {Matrix::scaling({unit, -unit, unit})});
        } catch (const Error& error) {
            throw Error(fmt::format("{}:{}: {}", document_.name(), line_, error.what()));
        }
        return {std::move(inks_), std::move(losses_), std::move(remarks_)};
    }

private:
    void add_all(std::span<const Record> records, const Setting& setting) {
        for (std::size_t i = 0; i < records.size(); ++i) {
            const Record& record = records[i];
            line_ = record.line();
            spend(1 + static_cast<double>(record.tags.size()) / 64);
            const std::size_t first_vertex = i + 1;
            while (i + 1 < records.size() && records[i + 1].type() == "VERTEX") {
                ++i;
            }
            const Layer& own = document_.layer(record.text(8));
            const Layer& layer = own.name == "0" && setting.layer != nullptr ? *setting.layer : own;
            if (record.type() == "SEQEND" || record.type() == "VIEWPORT" || record.flags(60) == 1) {
                continue;
            }
            if (record.flags(67) == 1) {
                omit("what lies in paper space is left out");
            } else if (layer.is_plotted) {
                layer_ = &layer;
                add(record, records.subspan(first_vertex, i + 1 - first_vertex),
                    {setting.to_page, &layer, setting.depth});
            } else if (lowercase(layer.name) != "defpoints") {
                omit("layers that are off, frozen or not for plotting are left out");
            }
        }
    }

    void add(const Record& record, std::span<const Record> vertices, const Setting& setting) {
        const std::string_view type = record.type();
        if (type == "INSERT" || type == "DIMENSION" || type == "ARC_DIMENSION" ||
            type == "ACAD_TABLE") {
            add_block(record, setting);
        } else if (type == "TEXT" || type == "ATTRIB" || type == "ATTDEF" || type == "MTEXT") {
            add_text(record, setting);
        } else if (type == "HATCH") {
            add_hatch(record, setting);
        } else if (type == "SOLID" || type == "TRACE") {
            const std::array corners{record.point(10), record.point(11),
                                     record.point(13, record.point(12)), record.point(12)};
            ink(setting).fills.push_back(
                {checked(through(corners, setting.to_page * plane_of(record.point(210)), true))});
        } else if (std::optional<Path> path = outline_of(record, vertices, setting.to_page);
                   !path) {
            const std::string message =
                fmt::format("{} entities are left out", printable(type.substr(0, 32)));
            shows_no_ink(type) ? omit(message) : lose(message);
        } else if (path->nodes().size() > 1) {
            ink(setting).outlines.push_back(checked(std::move(*path)));
            const std::string line_type = lowercase(record.text(6));
            if (line_type.empty() || line_type == "bylayer" ? setting.layer->is_dashed
                                                            : document_.is_dashed(line_type)) {
                omit("dashed lines are drawn solid");
            }
        } else if (!path->empty()) {
            omit("polylines without a length are left out");
        }
    }

    // Nothing for a kind that is not read.
    std::optional<Path> outline_of(const Record& record, std::span<const Record> vertices,
                                   const Matrix& to_page) {
        const std::string_view type = record.type();
        if (type == "LINE" || type == "POINT") {
            return through(std::array{record.point(10), record.point(type == "LINE" ? 11 : 10)},
                           to_page, false);
        }
        if (type == "3DFACE") {
            return through(std::array{record.point(10), record.point(11), record.point(12),
                                      record.point(13, record.point(12))},
                           to_page, true);
        }
        if (type == "LEADER") {
            if (record.number(71, 1) != 0) {
                lose("leaders are drawn without their arrows");
            }
            return through(record.points(10), to_page, false);
        }
        if (type == "ELLIPSE") {
            return ellipse_of(record, to_page);
        }
        if (type == "POLYLINE") {
            return polyline_of(record, vertices, to_page);
        }
        Path path;
        if (type == "SPLINE") {
            add_spline(path,
                       {static_cast<std::size_t>(std::abs(record.flags(71))), record.numbers(40),
                        record.numbers(41), record.points(10), record.points(11), record.point(12),
                        record.point(13), (record.flags(70) & 1) != 0},
                       to_page);
            return path;
        }
        if (type == "LWPOLYLINE") {
            add_polyline(path, corners_of(record), (record.flags(70) & 1) != 0);
        } else if (type == "CIRCLE" || type == "ARC") {
            const double radius = std::abs(record.number(40));
            if (type == "CIRCLE" || record.number(50) != record.number(51)) {
                add_arc(path, {radius, 0, 0, radius, record.number(10), record.number(20)},
                        record.number(50), sweep_between(record.number(50), record.number(51)));
            }
        } else {
            return std::nullopt;
        }
        path.transform(from_above(to_page * plane_of(record.point(210)),
                                  record.number(30, record.number(38))));
        return path;
    }

    std::optional<Path> polyline_of(const Record& record, std::span<const Record> vertices,
                                    const Matrix& to_page) {
        enum : int { closed = 1, in_space = 8, mesh = 16, faces = 64, frame_point = 16 };
        const int flags = record.flags(70);
        if ((flags & (mesh | faces)) != 0) {
            lose("meshes are left out");
            return Path();
        }
        spend(static_cast<double>(vertices.size()));
        std::vector<Corner> corners;
        std::vector<Vector3> points;
        for (const Record& vertex : vertices) {
            if ((vertex.flags(70) & frame_point) == 0) {
                points.push_back(vertex.point(10));
                corners.push_back({{points.back().x, points.back().y}, vertex.number(42)});
            }
        }
        if ((flags & in_space) != 0) {
            return through(points, to_page, (flags & closed) != 0);
        }
        Path path;
        add_polyline(path, corners, (flags & closed) != 0);
        path.transform(from_above(to_page * plane_of(record.point(210)), record.number(30)));
        return path;
    }

    // The block of a dimension holds its finished picture.
    void add_block(const Record& record, const Setting& setting) {
        const Block* const block = document_.block(record.text(2));
        if (block == nullptr) {
            return record.type() == "INSERT"
                       ? omit("blocks that the file lacks are left out")
                       : lose("dimensions that were saved without their picture are left out");
        }
        if (block->is_in_another_file) {
            lose("references to other files are left out");
        }
        if (setting.depth >= max_block_nesting) {
            throw Error(fmt::format("blocks pass the nesting limit of {}", max_block_nesting));
        }
        if (record.type() == "DIMENSION" || record.type() == "ARC_DIMENSION") {
            return add_all(block->records, {setting.to_page * Matrix::translation(record.point(12)),
                                            setting.layer, setting.depth + 1});
        }
        const Matrix placed = setting.to_page * plane_of(record.point(210)) *
                              Matrix::translation(record.point(10)) *
                              Matrix::rotation(record.number(50));
        const Matrix scaled =
            Matrix::scaling({record.number(41, 1), record.number(42, 1), record.number(43, 1)}) *
            Matrix::translation(block->base * -1);
        const bool is_array = record.type() == "INSERT";
        const int columns = is_array && record.number(44) != 0 ? std::max(1, record.flags(70)) : 1;
        const int rows = is_array && record.number(45) != 0 ? std::max(1, record.flags(71)) : 1;
        spend(static_cast<double>(rows) * columns);
        if ((rows > 1 || columns > 1) && record.flags(66) == 1) {
            lose("the attributes of an array are drawn only for its first block");
        }
        const Vector3 pitch{record.number(44), record.number(45), 0};
        for (int row = 0; row < rows; ++row) {
            for (int column = 0; column < columns; ++column) {
                const Matrix cell = Matrix::translation({column * pitch.x, row * pitch.y, 0});
                add_all(block->records, {placed * cell * scaled, setting.layer, setting.depth + 1});
            }
        }
    }

    // An ATTDEF is a blank for its block's inserts to fill, unless it is constant.
    void add_text(const Record& record, const Setting& setting) {
        const bool is_attribute = record.type().starts_with("ATT");
        if ((is_attribute && (record.flags(70) & 1) != 0) ||
            (record.type() == "ATTDEF" && (record.flags(70) & 2) == 0)) {
            return;
        }
        for (const Tag& tag : record.tags) {
            spend(8 * static_cast<double>(tag.code == 1 || tag.code == 3 ? tag.text.size() : 0));
        }
        std::u32string missing;
        Path path = (record.type() == "MTEXT" ? set_paragraphs : set_line)(
            record, document_, setting.to_page, missing);
        if (!missing.empty()) {
            lose(missing_glyph);
        }
        if (!path.empty()) {
            ink(setting).strokes.push_back(checked(std::move(path)));
        }
    }

    void add_hatch(const Record& record, const Setting& setting) {
        const Affine to_page =
            from_above(setting.to_page * plane_of(record.point(210)), record.number(30));
        std::vector<Path> loops = hatch_loops(record);
        const bool is_solid = record.flags(70) == 1;
        if (!is_solid && record.find(53) != nullptr) {
            if (Path lines = pattern_lines(record, loops, budget_); !lines.empty()) {
                lines.transform(to_page);
                ink(setting).strokes.push_back(checked(std::move(lines)));
            }
            return;
        }
        if (!is_solid) {
            // By default only the outline is drawn then, and none of the pattern's lines.
            constexpr std::string_view message =
                "hatches whose pattern the file only names are taken as solid";
            fills_ ? omit(message) : lose(message);
        }
        for (Path& loop : loops) {
            loop.transform(to_page);
            loop = checked(std::move(loop));
        }
        if (!loops.empty()) {
            ink(setting).fills.push_back(std::move(loops));
        }
    }

    Path checked(Path path) {
        spend(static_cast<double>(path.nodes().size()));
        if (!std::ranges::all_of(path.nodes(), [](const svg::Node& node) {
                return std::abs(node.at.x) < 1e12 && std::abs(node.at.y) < 1e12;
            })) {
            throw Error("its coordinates are too large");
        }
        return path;
    }

    LayerInk& ink(const Setting& setting) {
        const auto [place, is_new] = places_.try_emplace(setting.layer, inks_.size());
        return is_new ? inks_.emplace_back(LayerInk{setting.layer}) : inks_[place->second];
    }

    void spend(double points) {
        if ((budget_ -= points) < 0) {
            throw Error(fmt::format(
                "with its blocks written out, it passes the limit of {:.0f} points", max_points));
        }
    }

    void omit(std::string_view message) { remarks_.add(message, line_); }

    void lose(std::string_view message) {
        const auto [place, is_new] = places_of_losses_.try_emplace(layer_, losses_.size());
        if (is_new) {
            losses_.push_back({layer_});
        }
        losses_[place->second].omissions.add_loss(message, line_);
    }

    Document& document_;
    std::optional<FillMode> fills_;
    Omissions remarks_;
    std::vector<LayerLosses> losses_;
    std::map<const Layer*, std::size_t> places_of_losses_;
    std::vector<LayerInk> inks_;
    std::map<const Layer*, std::size_t> places_;
    double budget_ = max_points;
    std::size_t line_ = 0;  // of the entity at hand, as is the layer
    const Layer* layer_ = nullptr;
};

}  // namespace

GatheredInk gather_ink(Document& document, std::optional<FillMode> fills) {
    return Gatherer(document, fills).run();
}

}  // namespace plotd::dxf
