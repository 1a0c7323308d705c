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

Point homogeneous(Vector3 p) {
    return {p.x, p.y, p.z};
}

ClipPoint to_clip(const Camera& camera, Vector3 position) {
    const Point p = camera.to_clip().matrix() * homogeneous(position);
    return {p.x, p.y, p.z, p.w};
}

Outcode outcode_of(const Camera& camera, Vector3 position) {
    return camera.to_clip().is_remote(homogeneous(position))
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

class Instance {
public:
    Instance(Mesh& mesh, const DrawMesh& command, const Camera& camera, const JobOptions& options,
             const Budget& budget, PageStage& page_stage, Extent extent)
        : mesh_(mesh),
          command_(command),
          camera_(camera),
          options_(options),
          budget_(budget),
          page_stage_(page_stage),
          extent_(extent),
          has_tones_(command.style == MeshStyle::shaded || command.style == MeshStyle::hatched),
          hides_(has_tones_ || options.hides_lines) {}

    std::uint64_t draw() {
        const bool looks_at_faces =
            hides_ || command_.culls || command_.style != MeshStyle::wireframe;
        budget_.spend(steps_a_point * mesh_.points().size() +
                      (looks_at_faces ? steps_a_face_corner : 1) * mesh_.size());
        if (hides_ || extent_ == Extent::inside) {
            project_points();
        }
        if (command_.culls || command_.style != MeshStyle::wireframe) {
            find_fronts();
        }
        if (hides_) {
            draw_faces();
        }
        if (command_.style == MeshStyle::wireframe && !command_.culls) {
            draw_edges(mesh_.all_edges(budget_));
        } else if (command_.style == MeshStyle::wireframe) {
            draw_edges(mesh_.some_edges(Mesh::Between::faces, budget_, [&](const Mesh::Edge& edge) {
                return !is_culled(edge, is_front_);
            }));
        } else if (command_.style != MeshStyle::shaded) {
            draw_edges(outline());
        }
        return clipped_;
    }

private:
    struct Projected {
        PagePoint point;
        double depth;
        Outcode outcode;
    };

    void project_points() {
        projected_.reserve(mesh_.points().size());
        for (const Vector3 position : mesh_.points()) {
            budget_.check();
            const ClipPoint p = to_clip(camera_, position);
            projected_.push_back({camera_.view().viewport.project(p), p.z / p.w,
                                  extent_ == Extent::inside ? 0 : outcode_of(camera_, position)});
        }
    }

    void find_fronts() {
        viewpoint_.emplace(camera_, command_.light);
        for (const Vector3 normal : mesh_.normals(budget_)) {
            budget_.check();
            // The middle of a diagonal is the most representative point of a face that is not flat.
            const std::span<const std::uint32_t> face = mesh_.face(is_front_.size());
            is_front_.push_back(viewpoint_->sees_front(
                normal, (mesh_.points()[face[0]] + mesh_.points()[face[face.size() / 2]]) * 0.5));
        }
    }

    bool is_culled(const Mesh::Edge& edge, const std::vector<bool>& is_front) const {
        const auto [first, second] = edge.sides;
        return command_.culls && first != Mesh::no_face && !is_front[first] &&
               (second == Mesh::no_face || !is_front[second]);
    }

    // Borders, silhouettes and creases.
    Mesh::Trails outline() {
        const Mesh::Faces& faces = mesh_.faces(budget_);
        const std::vector<Vector3>& normals = mesh_.normals(budget_);
        std::vector<bool> is_front;
        for (const Triangle& triangle : faces.triangles) {
            budget_.check();
            const std::uint32_t face = faces.face_of_triangle[is_front.size()];
            const Vector3 normal = direction_of(face_normal(mesh_.points(), triangle));
            is_front.push_back(dot(normal, normals[face]) > 0
                                   ? viewpoint_->sees_front(normal, mesh_.points()[triangle[0]])
                                   : is_front_[face]);
        }
        const double crease_cosine = direction_at(command_.crease).cos - 1e-12;
        return mesh_.some_edges(Mesh::Between::triangles, budget_, [&](const Mesh::Edge& edge) {
            const auto [first, second] = edge.sides;
            return !is_culled(edge, is_front) &&
                   (second == Mesh::no_face || is_front[first] != is_front[second] ||
                    dot(normals[faces.face_of_triangle[first]],
                        normals[faces.face_of_triangle[second]]) < crease_cosine);
        });
    }

    void draw_edges(const Mesh::Trails& trails) {
        if (extent_ == Extent::inside) {
            draw_unclipped(trails);
        } else {
            draw_clipped(trails);
        }
    }

    void draw_unclipped(const Mesh::Trails& trails) {
        StrokeBuffer strokes{.has_depths = hides_};
        strokes.make_room_for(std::min(instance_batch, trails.points.size()));
        auto start = trails.starts.begin();
        for (std::size_t i = 0; i < trails.points.size(); ++i) {
            const bool is_move = start != trails.starts.end() && *start == i;
            const Projected& p = projected_[trails.points[i]];
            strokes.add(is_move ? Action::move : Action::draw, p.point, p.depth);
            start += is_move ? 1 : 0;
            if (!is_move && (strokes.size >= instance_batch || i + 1 == trails.points.size())) {
                page_stage_.draw(strokes.take());
            }
        }
    }

    void draw_clipped(const Mesh::Trails& trails) {
        std::vector<double> coordinates = filled_vector<double>(3 * trails.points.size(), budget_);
        for (std::size_t i = 0; i < trails.points.size(); ++i) {
            budget_.check();
            const Vector3 p = mesh_.points()[trails.points[i]];
            std::ranges::copy(std::array{p.x, p.y, p.z}, &coordinates[3 * i]);
        }
        Projector projector(options_.clipper, hides_, budget_,
                            [&](const Strokes& strokes) { page_stage_.draw(strokes); });
        projector.add({3, coordinates, trails.starts}, camera_.to_clip(), camera_.view());
        clipped_ += projector.clipped_segments();
    }

    // Shaded faces are drawn from back to front, for devices that have no depth buffer.
    void draw_faces() {
        const Mesh::Faces& faces = mesh_.faces(budget_);
        std::vector<std::pair<double, std::uint32_t>> order;
        order.reserve(faces.triangles.size());
        for (std::uint32_t i = 0; i < faces.triangles.size(); ++i) {
            budget_.check();
            if (!command_.culls || is_front_[faces.face_of_triangle[i]]) {
                order.emplace_back(
                    command_.style == MeshStyle::shaded ? -distance_of(faces.triangles[i]) : 0, i);
            }
        }
        if (command_.style == MeshStyle::shaded) {
            checked_sort(order, budget_);
        }
        for (const auto& [nearness, i] : order) {
            budget_.check();
            draw_triangle(faces.triangles[i], faces.face_of_triangle[i]);
            if (facets_.size() >= instance_batch) {
                page_stage_.occlude(facets_);
                facets_.clear();
            }
        }
        page_stage_.occlude(facets_);
    }

    double distance_of(const Triangle& triangle) const {
        double sum = 0;
        for (const std::uint32_t i : triangle) {
            const double depth = projected_[i].depth;
            sum += (projected_[i].outcode & behind_bit) != 0 || !std::isfinite(depth) ? -1 : depth;
        }
        return sum;
    }

    void draw_triangle(const Triangle& triangle, std::uint32_t face) {
        const Projected& a = projected_[triangle[0]];
        const Projected& b = projected_[triangle[1]];
        const Projected& c = projected_[triangle[2]];
        const bool is_whole = (a.outcode | b.outcode | c.outcode) == 0;
        clipped_ += is_whole || !has_tones_ ? 0 : 1;
        if (is_whole && !has_tones_) {
            return facets_.push_back({{a.point, b.point, c.point}, {a.depth, b.depth, c.depth}});
        }
        if ((a.outcode & b.outcode & c.outcode & ~remote_bit) != 0) {
            return;
        }
        budget_.spend(steps_a_shaded_face);
        outline_.begin({});
        for (const std::uint32_t i : triangle) {
            const Vector3 p = mesh_.points()[i];
            outline_.add({3, std::array{p.x, p.y, p.z}, {}}, camera_.to_clip(), false);
        }
        Rings& rings = outline_.finish(camera_.view());
        for (std::size_t i = 2; i < rings.corners.size(); ++i) {
            const Corner& p = rings.corners[0];
            const Corner& q = rings.corners[i - 1];
            const Corner& r = rings.corners[i];
            facets_.push_back({{{{p[0], p[1]}, {q[0], q[1]}, {r[0], r[1]}}}, {p[2], q[2], r[2]}});
        }
        if (has_tones_) {
            page_stage_.fill(rings, FillRule::evenodd,
                             {.colour = tone_of(face),
                              .tests_depth = true,
                              .hatching = options_.hatching,
                              .hatches = command_.style == MeshStyle::hatched,
                              .is_face = true});
        }
    }

    // The more light falls on a face, the closer its colour is to white, as with sparser hatching.
    Colour tone_of(std::uint32_t face) {
        const double light =
            viewpoint_->brightness(mesh_.normals(budget_)[face] * (is_front_[face] ? 1 : -1));
        std::array<double, 3> channels =
            channels_of(command_.style == MeshStyle::shaded ? page_stage_.pen().colour : Colour{});
        for (double& channel : channels) {
            channel += (255 - channel) * light;
        }
        return colour_of(channels);
    }

    Mesh& mesh_;
    const DrawMesh& command_;
    const Camera& camera_;
    const JobOptions& options_;
    const Budget& budget_;
    PageStage& page_stage_;
    Extent extent_;
    bool has_tones_;
    bool hides_;

    std::vector<Projected> projected_;
    std::optional<Viewpoint> viewpoint_;
    std::vector<bool> is_front_;
    std::vector<Facet> facets_;
    Outline outline_{budget_};
    std::uint64_t clipped_ = 0;
};

}  // namespace

std::uint64_t draw_instance(Mesh& mesh, const DrawMesh& command, const Camera& camera,
                            const JobOptions& options, const Budget& budget,
                            PageStage& page_stage) {
    const Extent extent = options.tests_bounds ? extent_of(mesh, camera) : Extent::straddling;
    return extent == Extent::outside
               ? 1
               : Instance(mesh, command, camera, options, budget, page_stage, extent).draw();
}

}  // namespace plotd
