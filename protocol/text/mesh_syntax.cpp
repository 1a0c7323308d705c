// The text of the commands for meshes.
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/text/syntax.hpp"

namespace plotd::text {
namespace {

Command parse_mesh(Words& words) {
    return DefineMesh{parse_small_number(words.take())};
}

Command parse_points(Words& words) {
    DefineMesh mesh{parse_small_number(words.take()), true};
    while (!words.empty()) {
        mesh.positions.push_back(parse_number(words.take()));
    }
    return mesh;
}

Command parse_face(Words& words) {
    DefineMesh mesh{parse_small_number(words.take()), true};
    while (!words.empty()) {
        mesh.indices.push_back(parse_small_number(words.take()));
    }
    mesh.face_sizes = {static_cast<std::uint32_t>(mesh.indices.size())};
    return mesh;
}

Command parse_instance(Words& words) {
    DrawMesh instance{parse_small_number(words.take())};
    OptionReader options(parse_options(words));
    instance.style = options.get("style", parse_mesh_style).value_or(instance.style);
    instance.culls = options.flag("cull").value_or(false);
    instance.crease = options.get("crease", parse_number).value_or(instance.crease);
    instance.light = options.get("light", parse_vector).value_or(instance.light);
    options.refuse_unknown();
    return instance;
}

constexpr auto mesh_commands = std::to_array<Syntax>({
    {"mesh", "N", parse_mesh},
    {"points", "N X Y Z...", parse_points},
    {"face", "N I J K...", parse_face},
    {"instance", "N [style=STYLE] [cull=on] [crease=DEGREES] [light=X,Y,Z]", parse_instance},
});

}  // namespace

std::span<const Syntax> mesh_syntax() {
    return mesh_commands;
}

}  // namespace plotd::text
