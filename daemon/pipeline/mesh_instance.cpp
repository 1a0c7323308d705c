#include "plotd/daemon/pipeline/mesh_instance.hpp"

#include "plotd/daemon/pipeline/outline.hpp"
#include "plotd/daemon/pipeline/projector.hpp"
#include "plotd/daemon/pipeline/viewpoint.hpp"

namespace plotd {
namespace {

constexpr std::size_t instance_batch = 2048;
constexpr std::uint64_t steps_a_point = 4;
constexpr std::uint64_t steps_a_face_corner = 6;
constexpr std::uint64_t steps_a_shaded_face = 200;

// Marks a point that only exact arithmetic can place. No boundary uses this bit.
constexpr Outcode remote_bit = behind_bit << 1;

enum class Extent { outside, straddling, inside };

ClipPoint to_clip(const Camera& camera, Vector3 p) {
    return ClipPoint::of(camera.to_clip().matrix() * Point{p.x, p.y, p.z});
}

Outcode outcode_of(const Camera& camera, Vector3 position) {
    return camera.to_clip().is_remote({position.x, position.y, position.z})
               ? remote_bit
               : classify(to_clip(camera, position), camera.view().planes).outcode;
}

Extent extent_of(const Mesh& mesh, const Camera& camera) {
    Outcode common = ~remote_bit;
    Outcode any = 0;
    for (unsigned corner = 0; corner < 8; ++corner) {
        const Outcode outcode = outcode_of(camera, mesh.corner(corner));
        common &= outcode;
        any |= outcode;
    }
    return common != 0 ? Extent::outside : (any != 0 ? Extent::straddling : Extent::inside);
}

struct Projected {
    PagePoint point;
    double depth;
    Outcode outcode;
};

struct Instance {
    Mesh& mesh;
    const DrawMesh& command;
    const Camera& camera;
    const JobOptions& options;
    const Budget& budget;
    PageStage& page_stage;
    Extent extent;
    bool has_tones = command.style == MeshStyle::shaded || command.style == MeshStyle::hatched;
    bool hides = has_tones || options.hides_lines;

    std::vector<Projected> projected;
    std::optional<Viewpoint> viewpoint;
    std::vector<bool> is_front_face;
    std::vector<Facet> facets;
    Outline outline{budget};
    std::uint64_t clipped = 0;

    std::uint64_t draw() {
        const bool needs_fronts = command.culls || command.style != MeshStyle::wireframe;
        budget.spend(steps_a_point * mesh.points().size() +
                     (hides || needs_fronts ? steps_a_face_corner : 1) * mesh.size());
        if (hides || extent == Extent::inside) {
            project_points();
        }
        if (needs_fronts) {
            find_fronts();
        }
        if (hides) {
            draw_faces();
        }
        if (command.style == MeshStyle::wireframe && !command.culls) {
            draw_edges(mesh.all_edges(budget));
        } else if (command.style == MeshStyle::wireframe) {
            draw_edges(mesh.some_edges(Mesh::Between::faces, budget, [&](const Mesh::Edge& edge) {
                return !is_culled(edge, is_front_face);
            }));
        } else if (command.style != MeshStyle::shaded) {
            draw_edges(outline_edges());
        }
        return clipped;
    }

    void project_points() {
        projected.reserve(mesh.points().size());
        for (const Vector3 position : mesh.points()) {
            budget.check();
            const ClipPoint p = to_clip(camera, position);
            projected.push_back({camera.view().viewport.project(p), p.z / p.w,
                                 extent == Extent::inside ? 0 : outcode_of(camera, position)});
        }
    }

    void find_fronts() {
        viewpoint.emplace(camera, command.light);
        for (const Vector3 normal : mesh.normals(budget)) {
            budget.check();
            // The middle of a diagonal is the most representative point of a face that is not flat.
            const std::span<const std::uint32_t> face = mesh.face(is_front_face.size());
            is_front_face.push_back(viewpoint->sees_front(
                normal, (mesh.points()[face[0]] + mesh.points()[face[face.size() / 2]]) * 0.5));
        }
    }

    bool is_culled(const Mesh::Edge& edge, const std::vector<bool>& is_front) const {
        const auto [first, second] = edge.sides;
        return command.culls && first != Mesh::no_face && !is_front[first] &&
               (second == Mesh::no_face || !is_front[second]);
    }

    // Borders, silhouettes and creases.
    Mesh::Trails outline_edges() {
        const Mesh::Faces& faces = mesh.faces(budget);
        const std::vector<Vector3>& normals = mesh.normals(budget);
        std::vector<bool> is_front;
        for (const Triangle& triangle : faces.triangles) {
            budget.check();
            const std::uint32_t face = faces.face_of_triangle[is_front.size()];
            const Vector3 normal = direction_of(face_normal(mesh.points(), triangle));
            is_front.push_back(dot(normal, normals[face]) > 0
                                   ? viewpoint->sees_front(normal, mesh.points()[triangle[0]])
                                   : is_front_face[face]);
        }
        const double crease_cosine = direction_at(command.crease).cos - 1e-12;
        return mesh.some_edges(Mesh::Between::triangles, budget, [&](const Mesh::Edge& edge) {
            const auto [first, second] = edge.sides;
            return !is_culled(edge, is_front) &&
                   (second == Mesh::no_face || is_front[first] != is_front[second] ||
                    dot(normals[faces.face_of_triangle[first]],
                        normals[faces.face_of_triangle[second]]) < crease_cosine);
        });
    }

    void draw_edges(const Mesh::Trails& trails) {
        if (extent == Extent::inside) {
            draw_unclipped(trails);
        } else {
            draw_clipped(trails);
        }
    }

    void draw_unclipped(const Mesh::Trails& trails) {
        StrokeBuffer strokes{.has_depths = hides};
        strokes.make_room_for(std::min(instance_batch, trails.points.size()));
        auto start = trails.starts.begin();
        for (std::size_t i = 0; i < trails.points.size(); ++i) {
            const bool is_move = start != trails.starts.end() && *start == i;
            const Projected& p = projected[trails.points[i]];
            strokes.add(is_move ? Action::move : Action::draw, p.point, p.depth);
            start += is_move ? 1 : 0;
            if (!is_move && (strokes.size >= instance_batch || i + 1 == trails.points.size())) {
                page_stage.draw(strokes.take());
            }
        }
    }

    void draw_clipped(const Mesh::Trails& trails) {
        std::vector<double> coordinates = filled_vector<double>(3 * trails.points.size(), budget);
        for (std::size_t i = 0; i < trails.points.size(); ++i) {
            budget.check();
            const Vector3 p = mesh.points()[trails.points[i]];
            std::ranges::copy(std::array{p.x, p.y, p.z}, &coordinates[3 * i]);
        }
        Projector projector(options.clipper, hides, budget,
                            [&](const Strokes& strokes) { page_stage.draw(strokes); });
        projector.add({3, coordinates, trails.starts}, camera.to_clip(), camera.view());
        clipped += projector.clipped_segments();
    }

    // Shaded faces are drawn from back to front, for devices that have no depth buffer.
    void draw_faces() {
        const Mesh::Faces& faces = mesh.faces(budget);
        std::vector<std::pair<double, std::uint32_t>> order;
        order.reserve(faces.triangles.size());
        for (std::uint32_t i = 0; i < faces.triangles.size(); ++i) {
            budget.check();
            if (!command.culls || is_front_face[faces.face_of_triangle[i]]) {
                order.emplace_back(
                    command.style == MeshStyle::shaded ? -distance_of(faces.triangles[i]) : 0, i);
            }
        }
        if (command.style == MeshStyle::shaded) {
            checked_sort(order, budget);
        }
        for (const auto& [nearness, i] : order) {
            budget.check();
            draw_triangle(faces.triangles[i], faces.face_of_triangle[i]);
            if (facets.size() >= instance_batch) {
                page_stage.occlude(facets);
                facets.clear();
            }
        }
        page_stage.occlude(facets);
    }

    double distance_of(const Triangle& triangle) const {
        double sum = 0;
        for (const std::uint32_t i : triangle) {
            const double depth = projected[i].depth;
            sum += (projected[i].outcode & behind_bit) != 0 || !std::isfinite(depth) ? -1 : depth;
        }
        return sum;
    }

    void draw_triangle(const Triangle& triangle, std::uint32_t face) {
        const Projected& a = projected[triangle[0]];
        const Projected& b = projected[triangle[1]];
        const Projected& c = projected[triangle[2]];
        const bool is_whole = (a.outcode | b.outcode | c.outcode) == 0;
        clipped += is_whole || !has_tones ? 0 : 1;
        if (is_whole && !has_tones) {
            return facets.push_back({{a.point, b.point, c.point}, {a.depth, b.depth, c.depth}});
        }
        if ((a.outcode & b.outcode & c.outcode & ~remote_bit) != 0) {
            return;
        }
        budget.spend(steps_a_shaded_face);
        outline.begin({});
        for (const std::uint32_t i : triangle) {
            const Vector3 p = mesh.points()[i];
            outline.add({3, std::array{p.x, p.y, p.z}, {}}, camera.to_clip(), false);
        }
        Rings& rings = outline.finish(camera.view());
        for (std::size_t i = 2; i < rings.corners.size(); ++i) {
            const Corner& p = rings.corners[0];
            const Corner& q = rings.corners[i - 1];
            const Corner& r = rings.corners[i];
            facets.push_back({{{{p[0], p[1]}, {q[0], q[1]}, {r[0], r[1]}}}, {p[2], q[2], r[2]}});
        }
        if (has_tones) {
            page_stage.fill(rings, FillRule::evenodd,
                            {.colour = tone_of(face),
                             .tests_depth = true,
                             .hatching = options.ink.hatching,
                             .hatches = command.style == MeshStyle::hatched,
                             .is_face = true});
        }
    }

    // The more light falls on a face, the closer its colour is to white, as with sparser hatching.
    Colour tone_of(std::uint32_t face) {
        const double light =
            viewpoint->brightness(mesh.normals(budget)[face] * (is_front_face[face] ? 1 : -1));
        std::array<double, 3> channels =
            channels_of(command.style == MeshStyle::shaded ? page_stage.pen().colour : Colour{});
        for (double& channel : channels) {
            channel += (255 - channel) * light;
        }
        return colour_of(channels);
    }
};

}  // namespace

std::uint64_t draw_instance(Mesh& mesh, const DrawMesh& command, const Camera& camera,
                            const JobOptions& options, const Budget& budget,
                            PageStage& page_stage) {
    const Extent extent = options.tests_bounds ? extent_of(mesh, camera) : Extent::straddling;
    return extent == Extent::outside
               ? 1
               : Instance{mesh, command, camera, options, budget, page_stage, extent}.draw();
}

}  // namespace plotd
