// Draws a mesh once.
#pragma once

#include "plotd/daemon/mesh/mesh.hpp"
#include "plotd/daemon/pipeline/camera.hpp"
#include "plotd/daemon/pipeline/page_stage.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd {

// Gives the number of segments and faces that were not wholly visible. A mesh whose bounding box is
// out of view counts as one.
std::uint64_t draw_instance(Mesh& mesh, const DrawMesh& command, const Camera& camera,
                            const JobOptions& options, const Budget& budget, PageStage& page_stage);

}  // namespace plotd
