#include "plotd/daemon/clip/clipper.hpp"

#include "plotd/daemon/clip/homogeneous.hpp"
#include "plotd/daemon/clip/simd.hpp"
#include "plotd/protocol/error.hpp"
#include "plotd/protocol/strings.hpp"

namespace plotd {
namespace {

template <class Kind>
std::unique_ptr<Clipper> make() {
    return std::make_unique<Kind>();
}

struct Entry {
    std::string_view name;
    std::unique_ptr<Clipper> (*make)();
};

constexpr auto clippers = std::to_array<Entry>({
    {"simd", make<SimdClipper>},
    {"homogeneous", make<HomogeneousClipper>},
});

}  // namespace

std::unique_ptr<Clipper> make_clipper(std::string_view name) {
    std::vector<std::string_view> names;
    for (const Entry& entry : clippers) {
        if (entry.name == name) {
            return entry.make();
        }
        names.push_back(entry.name);
    }
    throw Error("unknown clipper " + quote(name) + "; the clippers are " + join(names));
}

}  // namespace plotd
