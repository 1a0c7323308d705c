// Finds overlaps in a time that does not grow with how often a line is drawn again.
#include "plotd/drivers/kit/route/overlaps.hpp"

#include "plotd/drivers/kit/route/segment_finder.hpp"

namespace plotd {
namespace {

class OverlapSweep {
public:
    OverlapSweep(const Segments& segments, const Budget& budget)
        : segments_(segments),
          budget_(budget),
          finder_(segments, budget),
          last_note_(filled_vector<std::uint32_t>(segments.points().size(), budget)) {}

    KeptParts run() && {
        for (std::uint32_t own = 1; own < segments_.points().size(); ++own) {
            check_pairs(notes_.size(), budget_);
            if (segments_.has_length(own)) {
                resolve(own);
            }
        }
        return std::move(kept_);
    }

private:
    // Says that an earlier segment, which stays, runs along a later one.
    struct Note {
        std::uint32_t earlier;
        std::uint32_t before;  // the later segment's previous note, or 0
    };

    void resolve(std::uint32_t own) {
        parts_.assign(1, Interval{});
        is_overlapped_ = false;
        for (std::uint32_t note = last_note_[own]; note != 0; note = notes_[note].before) {
            subtract_cover(own, notes_[note].earlier);
        }
        later_.clear();
        if (!is_gone(own)) {
            finder_.along(own, [&](std::uint32_t other) { return meet(own, other); });
        }
        if (!is_gone(own)) {
            leave_notes(own);
        }
        if (is_overlapped_) {
            kept_.add(own, parts_, budget_);
        }
    }

    // Returns whether the two run along each other.
    bool meet(std::uint32_t own, std::uint32_t other) {
        tally_.add(4);
        const auto [earlier, later] = std::minmax(own, other);
        if (segments_.covered(later, earlier).part.is_empty()) {
            return false;
        }
        if (other < own) {
            subtract_cover(own, other);
        } else {
            later_.push_back(other);
        }
        return true;
    }

    // Only a part that stays can cover a later segment. Otherwise each line in a run of close lines
    // would remove the next, and only the first would be left.
    void subtract_cover(std::uint32_t own, std::uint32_t earlier) {
        for (const Interval part : kept_.of(earlier)) {
            tally_.add(steps_to_take_from(parts_));
            const Segments::Cover cover = segments_.covered(own, earlier, part);
            subtract(parts_, cover.part);
            is_overlapped_ |= cover.is_overlap;
        }
    }

    // A segment that is only touched stays whole. An overlapped segment also loses any remaining
    // parts that are shorter than the tolerance.
    bool is_gone(std::uint32_t own) {
        if (!is_overlapped_) {
            return false;
        }
        const double length = distance(segments_.start(own), segments_.end(own));
        std::erase_if(parts_, [&](Interval part) {
            return (part.to - part.from) * length < segments_.tolerance();
        });
        return parts_.empty();
    }

    void leave_notes(std::uint32_t own) {
        if (later_.empty()) {
            return;
        }
        budget_.keep(sizeof(Note) * later_.size());
        make_room(notes_, later_.size(), budget_);
        for (const std::uint32_t other : later_) {
            if (notes_[last_note_[other]].earlier != own) {
                notes_.push_back({own, last_note_[other]});
                last_note_[other] = static_cast<std::uint32_t>(notes_.size() - 1);
            }
        }
    }

    const Segments& segments_;
    const Budget& budget_;
    Tally tally_{budget_};
    SegmentFinder finder_;
    KeptParts kept_;
    std::vector<Note> notes_{Note{0, 0}};
    std::vector<std::uint32_t> last_note_;  // of each segment

    // About the segment that is being resolved.
    Intervals parts_;
    bool is_overlapped_ = false;
    std::vector<std::uint32_t> later_;
};

}  // namespace

KeptParts kept_by_sweep(const Segments& segments, const Budget& budget) {
    return OverlapSweep(segments, budget).run();
}

}  // namespace plotd
