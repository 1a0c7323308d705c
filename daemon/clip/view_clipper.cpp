#include "plotd/daemon/clip/view_clipper.hpp"

#include "plotd/daemon/clip/cohen_sutherland.hpp"
#include "plotd/daemon/clip/cyrus_beck.hpp"
#include "plotd/daemon/clip/guard_band.hpp"
#include "plotd/daemon/clip/homogeneous.hpp"
#include "plotd/daemon/clip/liang_barsky.hpp"
#include "plotd/daemon/clip/midpoint.hpp"
#include "plotd/daemon/clip/simd.hpp"
#include "plotd/daemon/clip/skala_bui.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

template <class Kind>
std::unique_ptr<ViewClipper> make() {
    return std::make_unique<Kind>();
}

template <SegmentMethod method>
using Classic = StrokeClipper<with_like_scales<method>>;

struct Entry {
    std::string_view name;
    std::unique_ptr<ViewClipper> (*make)();
};

constexpr auto clippers = std::to_array<Entry>({
    {"simd", make<SimdClipper>},
    {"homogeneous", make<HomogeneousClipper>},
    {"cohen-sutherland", make<Classic<clip_cohen_sutherland>>},
    {"liang-barsky", make<Classic<clip_liang_barsky>>},
    {"cyrus-beck", make<Classic<clip_cyrus_beck>>},
    {"skala-bui", make<Classic<clip_skala_bui>>},
    {"midpoint", make<Classic<clip_midpoint>>},
    {"guard-band", make<Classic<clip_guard_band>>},
});

}  // namespace

std::unique_ptr<ViewClipper> make_clipper(std::string_view name) {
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
