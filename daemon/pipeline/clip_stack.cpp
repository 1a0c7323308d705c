#include "plotd/daemon/pipeline/clip_stack.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

Clip combine(Region::Kind kind, std::vector<Clip> regions) {
    if (regions.size() < 2) {
        return regions.empty() ? nullptr : regions.front();
    }
    return std::make_shared<Region>(kind, std::move(regions));
}

}  // namespace

void ClipStack::push(Polygon polygon, bool is_mask) {
    if (entries_.size() >= max_clip_regions) {
        throw Error(fmt::format("the clip stack passes the limit of {} regions", max_clip_regions));
    }
    const std::size_t total = vertices() + polygon.rings.points().size() + 8;
    if (total > budget_.limits().gathered_vertices) {
        throw Error(fmt::format("the clip regions pass the limit gathered-vertices = {}",
                                budget_.limits().gathered_vertices));
    }
    entries_.push_back({std::make_shared<Region>(std::move(polygon), budget_), is_mask, total});
    combined_.reset();
}

void ClipStack::apply(const ChangeClip& change) {
    if (change.count == 0 || change.count > entries_.size()) {
        throw Error(fmt::format("the clip stack has {}, so {} cannot be taken off it",
                                counted(entries_.size(), "region"), change.count));
    }
    Entry merged = entries_.back();
    std::vector<Clip> taken;
    for (const Entry& entry : std::span(entries_).last(change.count)) {
        taken.push_back(entry.region);
    }
    entries_.resize(entries_.size() - change.count);
    combined_.reset();
    if (change.verb != ChangeClip::Verb::pop) {
        merged.region = combine(
            change.verb == ChangeClip::Verb::unite ? Region::Kind::any_of : Region::Kind::all_of,
            std::move(taken));
        if (merged.region->nesting() > max_clip_nesting) {
            throw Error(fmt::format("unions and intersections pass the limit of {} levels",
                                    max_clip_nesting));
        }
        entries_.push_back(merged);
    }
}

void ClipStack::set_scissor(Clip scissor) {
    scissor_ = std::move(scissor);
    combined_.reset();
}

const std::array<Clip, 2>& ClipStack::combined() {
    if (!combined_) {
        std::vector<Clip> all(scissor_ ? 1 : 0, scissor_);
        std::vector<Clip> masks = all;
        for (const Entry& entry : entries_) {
            all.push_back(entry.region);
            masks.insert(masks.end(), entry.is_mask ? 1 : 0, entry.region);
        }
        combined_ = {combine(Region::Kind::all_of, std::move(all)),
                     combine(Region::Kind::all_of, std::move(masks))};
    }
    return *combined_;
}

}  // namespace plotd
