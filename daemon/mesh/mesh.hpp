// An indexed face set. Its triangles, edges and trails are worked out when first asked for.
#pragma once

#include <functional>
#include <optional>

#include "plotd/daemon/mesh/triangulate.hpp"
#include "plotd/protocol/mesh_commands.hpp"

namespace plotd {

class Mesh {
public:
    static constexpr std::uint32_t no_face = ~0U;

    // Whether edges lie between faces or between triangles. A silhouette needs the triangles,
    // because a face that is not flat may fold away from the eye along a diagonal.
    enum class Between { faces, triangles };

    struct Edge {
        std::array<std::uint32_t, 2> ends;

        // The faces or triangles that meet here. An edge with more than two counts as loose.
        std::array<std::uint32_t, 2> sides;
    };

    // Strokes through the mesh's points.
    struct Trails {
        std::vector<std::uint32_t> points;
        std::vector<std::uint32_t> starts;
    };

    struct Faces {
        std::vector<Triangle> triangles;
        std::vector<std::uint32_t> face_of_triangle;
    };

    // Throws Error for a part that makes no sense.
    void append(const DefineMesh& part, const Budget& budget);

    std::size_t size() const { return points_.size() + indices_.size(); }
    std::span<const Vector3> points() const { return points_; }
    std::span<const std::uint32_t> face(std::size_t index) const {
        return std::span(indices_).subspan(face_starts_[index],
                                           face_starts_[index + 1] - face_starts_[index]);
    }

    // One of the eight corners of the mesh's bounding box.
    Vector3 corner(unsigned which) const {
        return {bounds_[which & 1].x, bounds_[which >> 1 & 1].y, bounds_[which >> 2].z};
    }

    const Faces& faces(const Budget& budget);
    const std::vector<Vector3>& normals(const Budget& budget);  // of the faces: of length 1, or 0
    const Trails& all_edges(const Budget& budget);
    Trails some_edges(Between kind, const Budget& budget,
                      const std::function<bool(const Edge&)>& is_wanted);

private:
    template <class Visit>
    void for_each_side(Between kind, const Budget& budget, Visit visit);
    std::vector<Edge> find_edges(Between kind, const Budget& budget);

    // `point_of` lists the two ends of one edge after another.
    Trails trails_along(std::span<const std::uint32_t> point_of, const Budget& budget) const;

    std::vector<Vector3> points_;
    std::vector<std::uint32_t> indices_;
    std::vector<std::uint32_t> face_starts_{0};
    std::array<Vector3, 2> bounds_;

    std::optional<Faces> faces_;
    std::optional<std::vector<Vector3>> normals_;
    std::array<std::optional<std::vector<Edge>>, 2> edges_;
    std::optional<Trails> all_edges_;
};

}  // namespace plotd
