// Keeps a blade from going where it need not: along a cut that is made anyway, or along a line that
// cannot be seen on its piece.
#pragma once

#include "plotd/daemon/clip/segment_splitter.hpp"
#include "plotd/daemon/ink/inked_area.hpp"
#include "plotd/daemon/style/segment_index.hpp"
#include "plotd/drivers/kit/fill/region.hpp"

namespace plotd {

// It passes on what is left of each line.
class CutSparing final : public StrokeSink {
public:
    // Where one pen outlines two areas that meet, this takes the shared edge from the later one.
    // Cuts within `same_cut` millimetres count as one.
    CutSparing(std::span<InkedArea> areas, double same_cut, const Budget& budget, StrokeSink& sink);

    void select_pen(const Pen& pen) override;
    void draw(const Strokes& strokes) override;

private:
    struct Piece {
        std::uint32_t pen;
        Colour colour;
        std::size_t end;  // of its outline's points
        Paths outline;
        Clip inside;  // made of the outline, once a line needs it
    };

    // `counts` is asked about the piece that each cut goes round.
    void leave_out_cuts(const DeepSegment& line, Intervals& parts, const auto& counts);
    Paths without_earlier_cuts(const Paths& outline, const Piece& own);

    double same_cut_;
    Budget budget_;
    Tally tally_;
    StrokeSink& sink_;
    Paths outlines_;
    SegmentIndex index_;
    std::vector<Piece> pieces_;
    std::vector<const Region*> alike_;  // the pieces that look like the present line
    SegmentSplitter splitter_;
};

}  // namespace plotd
