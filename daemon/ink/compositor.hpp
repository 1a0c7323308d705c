// Gathers a picture's areas, finds what is seen of each, and has each pen draw its share.
#pragma once

#include <deque>

#include "plotd/daemon/area/area.hpp"
#include "plotd/daemon/area/visibility.hpp"
#include "plotd/daemon/ink/inked_area.hpp"
#include "plotd/daemon/style/shading.hpp"

namespace plotd {

class Compositor {
public:
    struct Rules {
        bool cuts;           // each place belongs to one piece, however translucent the areas are
        bool welds_colours;  // otherwise a pen outlines each of its colours by itself
    };

    Compositor(Rules rules, const Budget& budget) : rules_(rules), budget_(budget) {}

    // In painting order. Without a brush, the fill only changes what is seen of the others.
    void add(const Fill& fill, const std::optional<Brush>& brush);

    bool has_area_before(const Stops& stops) const {
        return !groups_.empty() && groups_.front().brush.pen.stops < stops;
    }

    // In the order of the brushes' first use. Call it once.
    std::vector<InkedArea> finish();

private:
    struct Shape {
        Area rings;
        FillRule rule;
        Clip clip;
        std::uint32_t paint;
    };

    // Shapes of one paint look alike.
    struct Paint {
        Coat coat;
        bool hides;
        std::optional<std::uint32_t> group;
        double presence;  // about its opacity, or 0 if it changes nothing for a cutter
    };

    // What one brush draws. Its areas are filled as one where they touch.
    struct Group {
        Brush brush;
        Colour colour;  // of its first area
        Paths strokes;
        Area full;  // these two have met other areas, and must be welded
        std::vector<Patch> toned;
        std::optional<std::uint32_t> first_alike;
    };

    struct Island {
        Area area;
        Tone tone;
        std::uint32_t group;
        Paths strokes;
    };

    std::uint32_t group_for(const Brush& brush, Colour colour);
    std::vector<Layer> islands_in_order();
    void share_out(const LayerStack& stack, const Area& area, bool is_island);
    void cut_out(const LayerStack& stack, const Area& area, bool is_island);
    std::uint32_t first_group_like(std::uint32_t number);
    void weld_crowded(std::uint32_t number);
    void shade_islands();

    using PaintKey = std::tuple<std::optional<std::uint32_t>, std::array<double, 3>, double, double,
                                bool, std::uint32_t>;

    Rules rules_;
    Budget budget_;
    std::vector<Shape> shapes_;
    std::size_t vertices_ = 0;
    std::deque<Paint> paints_;
    std::map<PaintKey, std::uint32_t> even_paints_;
    std::vector<Group> groups_;
    std::vector<Island> ready_;  // to be shaded
    std::multimap<std::tuple<Stops, std::uint32_t, std::uint32_t>, std::uint32_t> group_numbers_;
    std::shared_ptr<const Texture> last_texture_;
};

}  // namespace plotd
