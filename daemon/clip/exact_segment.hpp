// Clips a segment whose ends are too remote for doubles, in whole numbers of any length.
#pragma once

#include <memory>
#include <optional>

#include "plotd/daemon/clip/exact.hpp"

namespace plotd {

struct ExactPart {
    Segment visible;  // with w = 1
    bool start_is_cut;
    bool end_is_cut;
};

// Keeps its numbers from one segment to the next, so that their memory is allocated once.
class ExactSegmentClipper {
public:
    ExactSegmentClipper();
    ~ExactSegmentClipper();

    // Follows the rules of clip_homogeneous, but rounds only its result, towards zero.
    std::optional<ExactPart> clip(const SourcePoint& from, const SourcePoint& to, Planes planes);

private:
    class Numbers;

    std::unique_ptr<Numbers> numbers_;
};

}  // namespace plotd
