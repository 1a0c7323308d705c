// Turns each kind of entity into ink.
#pragma once

#include "plotd/clients/readers/dxf/gatherer.hpp"

namespace plotd::dxf {

// Draws an entity of any kind. A kind that cannot be drawn is a loss.
void draw_entity(Gatherer& gatherer, const Entity& entity, const Setting& setting);

// A path in the entity's own plane, and the edges that the entity's thickness gives it.
void add_in_plane(Gatherer& gatherer, const Record& entity, Path path, double elevation,
                  const Setting& setting);

// line_types.cpp
// Appends the dashes of one stroke to `dashes`, and gives the line type's texts and shapes to the
// gatherer. An open line has a dash at each end, and a closed one a whole number of patterns. A
// line that is shorter than the pattern stays whole.
void add_dashes(Gatherer& gatherer, const Path& line, const Setting& setting, Path& dashes);

// blocks.cpp
void add_insert(Gatherer& gatherer, const Entity& insert, const Setting& setting);
void add_table(Gatherer& gatherer, const Entity& table, const Setting& setting);
void add_viewport(Gatherer& gatherer, const Entity& viewport, const Setting& outer);

// polylines.cpp
void add_light_polyline(Gatherer& gatherer, const Entity& polyline, const Setting& setting);
void add_heavy_polyline(Gatherer& gatherer, const Entity& polyline, const Setting& setting);

// hatch.cpp
void add_hatch(Gatherer& gatherer, const Entity& hatch, const Setting& setting);

// meshes.cpp
void add_face(Gatherer& gatherer, const Entity& face, const Setting& setting);
void add_polyface(Gatherer& gatherer, const Entity& polyline, const Setting& setting);
void add_polygon_mesh(Gatherer& gatherer, const Entity& polyline, const Setting& setting);
void add_mesh(Gatherer& gatherer, const Entity& mesh, const Setting& setting);

// solids.cpp
void add_solid(Gatherer& gatherer, const Entity& solid, const Setting& setting);

// multilines.cpp
void add_multiline(Gatherer& gatherer, const Entity& multiline, const Setting& setting);

// leaders.cpp
void add_leader(Gatherer& gatherer, const Entity& leader, const Setting& setting);
void add_multileader(Gatherer& gatherer, const Entity& leader, const Setting& setting);
void add_tolerance(Gatherer& gatherer, const Entity& frame, const Setting& setting);

// dimensions.cpp
void add_dimension(Gatherer& gatherer, const Entity& dimension, const Setting& setting);

// proxies.cpp: the picture that is saved for programs which do not know the entity.
void add_proxy(Gatherer& gatherer, const Entity& entity, const Setting& setting);

}  // namespace plotd::dxf
