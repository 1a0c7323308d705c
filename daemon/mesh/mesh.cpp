#include "plotd/daemon/mesh/mesh.hpp"

#include <fmt/format.h>

#include <numeric>

#include "plotd/drivers/kit/page/bulk.hpp"
#include "plotd/drivers/kit/route/trails.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

void check_part(const DefineMesh& part, std::size_t known_points) {
    if (part.positions.size() % 3 != 0) {
        throw Error(fmt::format("{} numbers are not whole points of 3", part.positions.size()));
    }
    for (const double coordinate : part.positions) {
        if (!(std::abs(coordinate) <= max_mesh_coordinate)) {
            throw Error(fmt::format("a mesh's coordinate of {} passes the limit of {}", coordinate,
                                    max_mesh_coordinate));
        }
    }
    std::size_t corners = 0;
    for (const std::uint32_t size : part.face_sizes) {
        if (size < 2 || size > max_face_corners) {
            throw Error(fmt::format("a face has from 2 corners to the limit of {}, not {}",
                                    max_face_corners, size));
        }
        corners += size;
    }
    if (corners != part.indices.size()) {
        throw Error(fmt::format("the faces have {} corners, but there are {} indices", corners,
                                part.indices.size()));
    }
    const std::size_t points = known_points + part.positions.size() / 3;
    for (const std::uint32_t index : part.indices) {
        if (index >= points) {
            throw Error(
                fmt::format("a face has the index {}, but the mesh has {} points, counted from 0",
                            index, points));
        }
    }
}

}  // namespace

void Mesh::append(const DefineMesh& part, const Budget& budget) {
    check_part(part, points_.size());
    make_room(points_, part.positions.size() / 3, budget);
    make_room(indices_, part.indices.size(), budget);
    for (std::size_t i = 0; i < part.positions.size(); i += 3) {
        const Vector3 p{part.positions[i], part.positions[i + 1], part.positions[i + 2]};
        bounds_ = points_.empty()
                      ? std::array{p, p}
                      : std::array{lower_corner(bounds_[0], p), upper_corner(bounds_[1], p)};
        points_.push_back(p);
    }
    indices_.insert(indices_.end(), part.indices.begin(), part.indices.end());
    for (const std::uint32_t size : part.face_sizes) {
        face_starts_.push_back(face_starts_.back() + size);
    }
    faces_.reset();
    normals_.reset();
    edges_ = {};
    all_edges_.reset();
}

const Mesh::Faces& Mesh::faces(const Budget& budget) {
    if (!faces_) {
        Faces found;
        const std::size_t count = face_starts_.size() - 1;
        found.triangles.reserve(indices_.size() - 2 * count);
        for (std::uint32_t i = 0; i < count; ++i) {
            budget.check();
            const Vector3 normal =
                face(i).size() > 3 ? direction_of(face_normal(points_, face(i))) : Vector3{};
            triangulate(points_, face(i), normal, budget, found.triangles);
            found.face_of_triangle.resize(found.triangles.size(), i);
        }
        faces_ = std::move(found);
    }
    return *faces_;
}

const std::vector<Vector3>& Mesh::normals(const Budget& budget) {
    if (!normals_) {
        std::vector<Vector3> found;
        found.reserve(face_starts_.size() - 1);
        for (std::size_t i = 0; i + 1 < face_starts_.size(); ++i) {
            budget.check();
            found.push_back(direction_of(face_normal(points_, face(i))));
        }
        normals_ = std::move(found);
    }
    return *normals_;
}

template <class Visit>
void Mesh::for_each_side(Between kind, const Budget& budget, Visit visit) {
    const auto go_round = [&](std::span<const std::uint32_t> corners, std::uint32_t owner) {
        budget.check();
        std::uint32_t from = corners.back();
        for (const std::uint32_t to : corners.size() == 2 ? corners.first(1) : corners) {
            if (from != to) {
                visit(std::min(from, to), std::max(from, to),
                      corners.size() == 2 ? no_face : owner);
            }
            from = to;
        }
    };
    for (std::uint32_t i = 0; i + 1 < face_starts_.size(); ++i) {
        if (kind == Between::faces || face(i).size() == 2) {
            go_round(face(i), i);
        }
    }
    for (std::uint32_t i = 0; kind == Between::triangles && i < faces(budget).triangles.size();
         ++i) {
        go_round(faces(budget).triangles[i], i);
    }
}

// Finds the sides that share an edge by sorting. A counting sort groups the sides by their lower
// point index, and each group is then sorted by the higher index.
std::vector<Mesh::Edge> Mesh::find_edges(Between kind, const Budget& budget) {
    std::vector<std::uint32_t> ends(points_.size() + 1);
    for_each_side(kind, budget, [&](std::uint32_t low, auto&&...) { ++ends[low + 1]; });
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    auto sides = filled_vector<std::pair<std::uint32_t, std::uint32_t>>(ends.back(), budget);
    for_each_side(kind, budget, [&](std::uint32_t low, std::uint32_t high, std::uint32_t owner) {
        sides[ends[low]++] = {high, owner};
    });

    std::vector<Edge> all;
    all.reserve(sides.size() / 2);  // just enough for a closed surface
    std::size_t first = 0;
    for (std::uint32_t low = 0; low < points_.size(); ++low) {
        budget.check();
        checked_sort(std::span(sides).subspan(first, ends[low] - first), budget);
        while (first < ends[low]) {
            std::size_t end = first + 1;
            while (end < ends[low] && sides[end].first == sides[first].first) {
                ++end;
            }
            make_room(all, 1, budget);
            all.push_back({{low, sides[first].first},
                           {end - first <= 2 ? sides[first].second : no_face,
                            end - first == 2 ? sides[first + 1].second : no_face}});
            first = end;
        }
    }
    return all;
}

// These trails never change, so the table of edges is freed before they are walked.
const Mesh::Trails& Mesh::all_edges(const Budget& budget) {
    if (!all_edges_) {
        std::vector<std::uint32_t> point_of;
        for (const Edge& edge : find_edges(Between::faces, budget)) {
            budget.check();
            point_of.insert(point_of.end(), edge.ends.begin(), edge.ends.end());
        }
        all_edges_ = trails_along(point_of, budget);
    }
    return *all_edges_;
}

Mesh::Trails Mesh::some_edges(Between kind, const Budget& budget,
                              const std::function<bool(const Edge&)>& is_wanted) {
    std::optional<std::vector<Edge>>& edges = edges_[static_cast<std::size_t>(kind)];
    if (!edges) {
        edges = find_edges(kind, budget);
    }
    std::vector<std::uint32_t> point_of;
    for (const Edge& edge : *edges) {
        budget.check();
        if (is_wanted(edge)) {
            point_of.insert(point_of.end(), edge.ends.begin(), edge.ends.end());
        }
    }
    return trails_along(point_of, budget);
}

Mesh::Trails Mesh::trails_along(std::span<const std::uint32_t> point_of,
                                const Budget& budget) const {
    const auto straightness = [&](EdgeEnd arrival, EdgeEnd departure) {
        const Vector3 here = points_[point_of[arrival]];
        const Vector3 onwards = points_[point_of[departure ^ 1]] - here;
        const double along = dot(here - points_[point_of[arrival ^ 1]], onwards);
        return along * std::abs(along) / (dot(onwards, onwards) + 1e-300);
    };
    Trails trails;
    walk_trails(point_of, points_.size(), straightness, budget,
                [&](std::span<const EdgeEnd> trail) {
                    trails.starts.push_back(static_cast<std::uint32_t>(trails.points.size()));
                    trails.points.push_back(point_of[trail.front()]);
                    for (const EdgeEnd end : trail) {
                        budget.check();
                        trails.points.push_back(point_of[end ^ 1]);
                    }
                });
    return trails;
}

}  // namespace plotd
