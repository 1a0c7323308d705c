// The commands for areas and meshes, to and from their messages.
#pragma once

#include "plotd.pb.h"
#include "plotd/protocol/command.hpp"

namespace plotd::binary {

// Nothing if the request holds none of them.
std::optional<DrawingCommand> shape_from_wire(const wire::Request& request);

void to_wire(wire::Request& request, const BeginFill& fill);
void to_wire(wire::Request& request, const BeginClip& clip);
void to_wire(wire::Request& request, EndShape end);
void to_wire(wire::Request& request, const ChangeClip& change);
void to_wire(wire::Request& request, const SetScissor& scissor);
void to_wire(wire::Request& request, const SetAttributes& attributes);
void to_wire(wire::Request& request, const DefineTexture& texture);
void to_wire(wire::Request& request, const SeedFill& seed);
void to_wire(wire::Request& request, const DefineMesh& mesh);
void to_wire(wire::Request& request, const DrawMesh& instance);

}  // namespace plotd::binary
