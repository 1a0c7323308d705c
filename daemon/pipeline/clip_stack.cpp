#include "plotd/daemon/pipeline/clip_stack.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {

void ClipStack::push(Polygon polygon, bool is_mask) {
    if (entries_.size() >= max_clip_regions) {
        throw Error(fmt::format("the clip stack passes the limit of {} regions", max_clip_regions));
    }
    const std::size_t total = vertices() + polygon.rings.points().size() + 8;
    if (total > budget_.limits().gathered_vertices) {
        throw Error(fmt::format("the clip regions pass the limit gathered-vertices = {}",
                                budget_.limits().gathered_vertices));
    }
    budget_.spend(2 * sizeof(Region) + sizeof(PagePoint) * polygon.rings.points().size());
    const Clip region = std::make_shared<Region>(std::move(polygon), budget_);
    entries_.push_back({region, is_mask, total, is_within_top(*region)});
    combined_.reset();
}

// A region that surrounds the next one need not cut lines, so a deep nest costs as much as a
// shallow one. The test walks both outlines. It is left out where that could cost more than it
// saves.
bool ClipStack::is_within_top(const Region& region) const {
    constexpr std::size_t shallow_stack = 4;
    constexpr std::size_t most_times_the_corners = 16;
    const auto corners = [](const Region& of) { return of.polygon().rings.points().size(); };
    return entries_.size() >= shallow_stack &&
           corners(*entries_.back().region) <= most_times_the_corners * corners(region) &&
           entries_.back().region->surrounds(region, budget_);
}

void ClipStack::apply(const ChangeClip& change) {
    if (change.count == 0 || change.count > entries_.size()) {
        throw Error(fmt::format("the clip stack has {}, so {} cannot be taken off it",
                                counted(entries_.size(), "region"), change.count));
    }
    Entry merged = entries_.back();
    merged.is_within_previous = false;
    std::vector<Clip> taken;
    for (const Entry& entry : std::span(entries_).last(change.count)) {
        taken.push_back(entry.region);
    }
    entries_.resize(entries_.size() - change.count);
    combined_.reset();
    if (change.verb != ChangeClip::Verb::pop) {
        budget_.spend(sizeof(Region) + 128 * taken.size());
        if (taken.size() > 1) {
            const bool is_union = change.verb == ChangeClip::Verb::unite;
            merged.region = std::make_shared<Region>(
                is_union ? Region::Kind::any_of : Region::Kind::all_of, std::move(taken));
        }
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

Clip ClipStack::intersection(bool only_masks) const {
    std::vector<Clip> members;
    std::vector<const Region*> innermost;
    if (scissor_) {
        members.push_back(scissor_);
        innermost.push_back(scissor_.get());
    }
    const Region* previous = nullptr;
    for (const Entry& entry : entries_) {
        if (entry.is_mask || !only_masks) {
            if (entry.is_within_previous && !innermost.empty() && innermost.back() == previous) {
                innermost.pop_back();
            }
            members.push_back(entry.region);
            innermost.push_back(entry.region.get());
        }
        previous = entry.region.get();
    }
    if (members.size() < 2) {
        return members.empty() ? nullptr : members.front();
    }
    return std::make_shared<Region>(std::move(members), std::move(innermost));
}

const std::array<Clip, 2>& ClipStack::combined() {
    if (!combined_) {
        budget_.spend(32 * entries_.size());
        combined_ = {intersection(false), intersection(true)};
    }
    return *combined_;
}

}  // namespace plotd
