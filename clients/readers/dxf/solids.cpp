// Regions, solids and surfaces, as a wireframe of their edges.
#include "plotd/clients/readers/dxf/acis.hpp"
#include "plotd/clients/readers/dxf/entities.hpp"
#include "plotd/clients/readers/dxf/wireframe.hpp"
#include "plotd/clients/readers/kit/bytes.hpp"

namespace plotd::dxf {
namespace {

// 0 where the record has too few numbers.
double number_in(const AcisRecord& record, std::size_t i) {
    return i < record.numbers.size() ? record.numbers[i] : 0;
}

Vector3 vector_in(const AcisRecord& record, std::size_t i) {
    return {number_in(record, i), number_in(record, i + 1), number_in(record, i + 2)};
}

// Its numbers are the degree, the count of knots, each knot with its multiplicity, and then the
// control points. The knots at the ends are counted once too few. Empty if it is given in another
// way.
Spline spline_in(const AcisRecord& curve) {
    const auto form = std::ranges::find_if(curve.words, [](const std::string& word) {
        return word == "nubs" || word == "nurbs" || word == "nullbs" || word == "ref";
    });
    if (form == curve.words.end() || !form->ends_with("bs") || *form == "nullbs") {
        return {};
    }
    // Newer curves start with the number of their version.
    std::size_t next = number_in(curve, 0) > 100 ? 1 : 0;
    const auto take_count = [&](std::size_t most) {
        const double count = number_in(curve, next++);
        return count >= 0 && count <= static_cast<double>(most) ? static_cast<std::size_t>(count)
                                                                : 0;
    };
    Spline spline{take_count(25)};
    for (std::size_t i = 0, knots = take_count(curve.numbers.size()); i < knots; ++i) {
        const double knot = number_in(curve, next++);
        spline.knots.insert(spline.knots.end(),
                            take_count(spline.degree) + (i == 0 || i + 1 == knots ? 1 : 0), knot);
    }
    for (std::size_t i = spline.degree + 1; i < spline.knots.size(); ++i) {
        spline.controls.push_back(vector_in(curve, std::exchange(next, next + 3)));
        if (*form == "nurbs") {
            spline.weights.push_back(number_in(curve, next++));
        }
    }
    return next <= curve.numbers.size() && spline.controls.size() > spline.degree ? spline
                                                                                  : Spline{};
}

class SolidDrawer {
public:
    SolidDrawer(Gatherer& gatherer, std::vector<AcisRecord> records, const Setting& setting)
        : gatherer_(gatherer), records_(std::move(records)), setting_(setting), wires_(gatherer) {}

    void draw(std::string_view type) {
        const auto count = [&](std::string_view kind) {
            return std::ranges::count(records_, kind, &AcisRecord::type);
        };
        if (count("face") + count("edge") == 0 || count("transform") > 1) {
            return gatherer_.lose(fmt::format("{} entities are left out", type), setting_);
        }
        if (const auto place = std::ranges::find(records_, "transform", &AcisRecord::type);
            place != records_.end() && place->numbers.size() >= 13) {
            const std::size_t first = place->numbers.size() - 13;
            const auto axis = [&](std::size_t i) {
                return vector_in(*place, first + 3 * i) * place->numbers.back();
            };
            setting_ =
                setting_.within(frame_of(vector_in(*place, first + 9), axis(0), axis(1), axis(2)));
        }
        for (const AcisRecord& record : records_) {
            if ((record.type == "edge" || record.type == "tedge-edge") && !add_edge(record)) {
                gatherer_.lose(fmt::format("some curved edges of {} entities are left out", type),
                               setting_);
            } else if (record.type == "face" && !add_outline(record)) {
                gatherer_.lose(
                    fmt::format("the outlines of curved faces of {} entities are left out", type),
                    setting_);
            }
        }
    }

private:
    // The records that `record` links to, and whose types end in `ending`.
    std::vector<const AcisRecord*> linked(const AcisRecord& record, std::string_view ending) const {
        gatherer_.budget.spend(record.links.size());
        std::vector<const AcisRecord*> found;
        for (const std::int64_t link : record.links) {
            const auto place = static_cast<std::size_t>(link);
            if (place < records_.size() && records_[place].type.ends_with(ending)) {
                found.push_back(&records_[place]);
            }
        }
        return found;
    }

    // False if it cannot be drawn. The tip of a cone is an edge without a curve.
    bool add_edge(const AcisRecord& edge) {
        std::vector<Vector3> ends;
        for (const AcisRecord* vertex : linked(edge, "vertex")) {
            for (const AcisRecord* point : linked(*vertex, "point")) {
                ends.push_back(vector_in(*point, 0));
            }
        }
        const std::vector<const AcisRecord*> curves = linked(edge, "curve");
        if (curves.empty() || ends.size() != 2) {
            return curves.empty();
        }
        if (!edge.words.empty() && edge.words.front() == "reversed") {
            std::swap(ends[0], ends[1]);
        }
        const AcisRecord& curve = *curves.front();
        if (curve.type == "straight-curve") {
            wires_.add(ends[0], ends[1], setting_);
        } else if (curve.type == "ellipse-curve") {
            add_ellipse(curve, ends[0], ends[1]);
        } else {
            return add_free_curve(curve, ends[0], ends[1]);
        }
        return true;
    }

    void add_ellipse(const AcisRecord& curve, Vector3 from, Vector3 to) {
        const Vector3 centre = vector_in(curve, 0);
        const Vector3 major = vector_in(curve, 6);
        const Vector3 minor = cross(direction_of(vector_in(curve, 3)), major) * number_in(curve, 9);
        const auto parameter = [&](Vector3 point) {
            return degrees_of(Position{dot(point - centre, major) * dot(minor, minor),
                                       dot(point - centre, minor) * dot(major, major)});
        };
        wires_.add(arc_path(from_above(setting_.to_page * frame_of(centre, major, minor)),
                            parameter(from), sweep_between(parameter(from), parameter(to))),
                   setting_);
    }

    // False unless the edge runs the whole length of its spline.
    bool add_free_curve(const AcisRecord& curve, Vector3 from, Vector3 to) {
        gatherer_.budget.keep(std::uint64_t{100} * (curve.numbers.size() + curve.words.size()));
        Spline spline = spline_in(curve);
        if (spline.controls.empty()) {
            return false;
        }
        const Vector3 first = spline.controls.front();
        const Vector3 last = spline.controls.back();
        const double miss =
            std::min(norm(first - from) + norm(last - to), norm(first - to) + norm(last - from));
        if (!(miss <= 1e-3 * norm(spline.controls[spline.controls.size() / 2] - first) + 1e-6)) {
            return false;
        }
        wires_.add(spline_path(std::move(spline), setting_.to_page, gatherer_.budget), setting_);
        return true;
    }

    // Where a curved face turns away from the eye, it has an outline that is no edge. False if
    // that is not known. A cone or a cylinder that is seen along its axis has none.
    bool add_outline(const AcisRecord& face) {
        const std::vector<const AcisRecord*> surfaces = linked(face, "surface");
        if (surfaces.empty() || surfaces.front()->type == "plane-surface") {
            return true;
        }
        const AcisRecord& surface = *surfaces.front();
        const auto& rows = setting_.to_page.rows;
        const Vector3 sight = direction_of(
            cross({rows[0][0], rows[0][1], rows[0][2]}, {rows[1][0], rows[1][1], rows[1][2]}));
        const bool is_end_on = norm(cross(sight, direction_of(vector_in(surface, 3)))) < 1e-6;
        const bool is_whole = linked(face, "loop").empty();
        const auto add_circle = [&](double radius) {
            const Matrix plane = Matrix::translation(vector_in(surface, 0)) * plane_of(sight);
            wires_.add(transformed(circle_at({}, radius), from_above(setting_.to_page * plane)),
                       setting_);
        };
        if (is_whole && surface.type == "sphere-surface") {
            add_circle(number_in(surface, 3));
        } else if (is_whole && is_end_on && surface.type == "torus-surface") {
            const double tube = std::abs(number_in(surface, 7));
            add_circle(number_in(surface, 6) + tube);
            add_circle(std::max(number_in(surface, 6) - tube, 0.0));
        } else {
            return is_end_on && surface.type == "cone-surface";
        }
        return true;
    }

    Gatherer& gatherer_;
    std::vector<AcisRecord> records_;
    Setting setting_;
    Wireframe wires_;
};

}  // namespace

// From DXF 2013 on, the model is binary, and in a section of its own.
void add_solid(Gatherer& gatherer, const Entity& solid, const Setting& setting) {
    std::vector<AcisRecord> records;
    try {
        const std::string data = gatherer.document.stored_data(solid);
        gatherer.budget.spend(std::uint64_t{4} * data.size());
        records = data.empty() ? read_acis_text(solid) : read_acis_binary(data);
    } catch (const CutShort&) {
        // It is reported as left out.
    }
    gatherer.budget.spend(std::uint64_t{200} * records.size());
    SolidDrawer(gatherer, std::move(records), setting).draw(solid.type());
}

}  // namespace plotd::dxf
