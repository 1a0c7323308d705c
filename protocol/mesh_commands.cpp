#include "plotd/protocol/mesh_commands.hpp"

#include <array>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {

MeshStyle parse_mesh_style(std::string_view text) {
    constexpr std::array names{"wireframe", "outline", "shaded", "hatched"};
    const auto* const found = std::ranges::find(names, lowercase(text));
    if (found == names.end()) {
        throw Error(quote(text) + " is not one of " + join(names));
    }
    return static_cast<MeshStyle>(found - names.begin());
}

}  // namespace plotd
