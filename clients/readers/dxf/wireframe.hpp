// The edges of a face, a mesh or a solid.
#pragma once

#include <set>

#include "plotd/clients/readers/dxf/gatherer.hpp"

namespace plotd::dxf {

// Edges that fall on each other on the page are drawn once, and those that are seen end-on are not.
class Wireframe {
public:
    explicit Wireframe(Gatherer& gatherer) : gatherer_(gatherer) {}

    // On the page.
    void add(Path edge, const Setting& setting);

    void add(Vector3 from, Vector3 to, const Setting& setting) {
        add(through(std::array{from, to}, setting.to_page), setting);
    }

    // Round a face. Its corners count from 0, and one that is not there is an error.
    void add_face(std::span<const Vector3> points, std::span<const double> corners,
                  const Setting& setting);

    // Between the neighbours in a grid of points, which are given row by row.
    void add_grid(std::span<const Vector3> points, std::size_t columns, bool closes_columns,
                  bool closes_rows, const Setting& setting);

private:
    Gatherer& gatherer_;
    std::set<std::array<Spot, 4>> drawn_;
};

}  // namespace plotd::dxf
