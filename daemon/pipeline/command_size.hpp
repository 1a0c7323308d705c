// How much input a command stands for. It is the same in both protocols and in the journal, so a
// replay earns the same work as the first run.
#pragma once

#include "plotd/protocol/command.hpp"

namespace plotd {

// In bytes, roughly as many as it would take as text.
inline std::size_t size_of(const DrawingCommand& command) {
    constexpr std::size_t a_number = 4;
    constexpr std::size_t a_word = 8;
    return std::visit(
        Overloaded{[](const Vertices& vertices) { return a_number * vertices.coordinates.size(); },
                   [](const DefineMesh& mesh) {
                       return a_number * (mesh.positions.size() + mesh.indices.size());
                   },
                   [](const DefineTexture& texture) { return texture.rgb.size(); },
                   [](const Text& text) { return a_word + text.text.size(); },
                   [](const auto& /*other*/) { return a_word + 4 * a_number; }},
        command);
}

}  // namespace plotd
