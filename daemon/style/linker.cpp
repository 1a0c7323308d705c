#include "plotd/daemon/style/linker.hpp"

#include "plotd/daemon/style/segment_index.hpp"

namespace plotd {
namespace {

// Detours are drawn by recursion.
constexpr std::uint32_t deepest_detour = 200;

// A place on a path. `at` counts segments from the path's start.
struct Spot {
    std::uint32_t path = 0;
    double at = 0;
    PagePoint point;
};

// Paths that are drawn one after another, each from its spot.
struct Chain {
    std::vector<Spot> entries;
    std::uint32_t depth = 0;  // 0 for a stroke of its own
};

struct Detour {
    Spot from;
    std::uint32_t chain;
};

Paths together(const Paths& first, const Paths& second, const Budget& budget) {
    Paths all = first.copy(budget);
    all.add(second);
    return all;
}

class Linker {
public:
    Linker(const Paths& rings, const Paths& lines, const Linking& linking, const Budget& budget)
        : paths_(together(rings, lines, budget)),
          rings_(static_cast<std::uint32_t>(rings.size())),
          linking_(linking),
          index_(paths_, budget),
          tally_(budget),
          chain_of_(paths_.size()),
          detours_(paths_.size()) {
        for (std::uint32_t path = 0; path < paths_.size(); ++path) {
            path_of_.insert(path_of_.end(), paths_[path].size(), path);
        }
    }

    // Chains grow from the inside out, because every point of a ring is near the ring round it.
    Paths run() {
        std::vector<std::uint32_t> short_lines;
        for (std::uint32_t line = rings_; line < paths_.size(); ++line) {
            if (length_of(paths_[line]) > linking_.longest_retrace) {
                grow_chain(line);
            } else {
                short_lines.push_back(line);
            }
        }
        for (std::uint32_t ring = rings_; ring-- > 0;) {
            if (!chain_of_[ring]) {
                grow_chain(ring);
                attach_rings();
            }
        }
        std::ranges::for_each(short_lines, [&](std::uint32_t line) { attach_line(line); });
        for (const Chain& chain : chains_) {
            if (chain.depth == 0) {
                out_.move(chain.entries.front().point);
                draw_chain(chain);
                end_stroke();
            }
        }
        return std::move(out_);
    }

private:
    Spot start_of(std::uint32_t path) const { return {path, 0, paths_[path].front()}; }
    Spot end_of(std::uint32_t path) const {
        return {path, static_cast<double>(paths_[path].size() - 1), paths_[path].back()};
    }

    void begin_chain(const Spot& entry) {
        chain_of_[entry.path] = static_cast<std::uint32_t>(chains_.size());
        chains_.push_back({{entry}});
    }

    void grow_chain(std::uint32_t first) {
        begin_chain(start_of(first));
        const auto is_free_ring = [&](std::uint32_t path) {
            return linking_.joins_rings && path < rings_ && !chain_of_[path];
        };
        for (PagePoint at = paths_[first].back(); const auto next = nearest(at, is_free_ring);) {
            chain_of_[next->path] = chain_of_[first];
            chains_.back().entries.push_back(*next);
            at = next->point;
        }
    }

    void attach_rings() {
        std::vector<Spot>& entries = chains_.back().entries;
        for (int end = 0; linking_.joins_rings && end < 2; ++end) {
            std::ranges::reverse(entries);
            if (const std::optional<Spot> host = host_near(entries.front().point)) {
                return attach_to(*host);
            }
        }
        std::ranges::reverse(entries);
    }

    void attach_line(std::uint32_t line) {
        begin_chain(start_of(line));
        std::optional<Spot> best;
        Spot& entry = chains_.back().entries.front();
        for (const Spot& end : {start_of(line), end_of(line)}) {
            const std::optional<Spot> host = host_near(end.point);
            if (host &&
                (!best || distance(host->point, end.point) < distance(best->point, entry.point))) {
                best = host;
                entry = end;
            }
        }
        if (best) {
            attach_to(*best);
        }
    }

    // For the last chain, on an earlier one.
    std::optional<Spot> host_near(PagePoint point) {
        return nearest(point, [&](std::uint32_t path) {
            const std::optional<std::uint32_t> chain = chain_of_[path];
            return chain && *chain + 1 != chains_.size() && chains_[*chain].depth < deepest_detour;
        });
    }

    void attach_to(const Spot& host) {
        chains_.back().depth = chains_[*chain_of_[host.path]].depth + 1;
        detours_[host.path].push_back({host, static_cast<std::uint32_t>(chains_.size() - 1)});
    }

    std::optional<Spot> nearest(PagePoint to, const auto& is_wanted) {
        const Polyline points = paths_.points();
        std::optional<Spot> best;
        double least = linking_.reach;
        index_.near(to, to, linking_.reach, tally_, [&](std::uint32_t segment) {
            const std::uint32_t path = path_of_[segment];
            if (!is_wanted(path)) {
                return;
            }
            const PagePoint a = points[segment];
            const PagePoint b = points[segment + 1];
            const PagePoint point = nearest_on_segment(to, a, b);
            if (distance(point, to) < least) {
                least = distance(point, to);
                const auto before = static_cast<double>(&points[segment] - paths_[path].data());
                best = {path, before + (a == b ? 0 : distance(a, point) / distance(a, b)), point};
            }
        });
        return best && linking_.allows(to, best->point) ? best : std::nullopt;
    }

    void draw_to(PagePoint point) {
        if (distance(out_.points().back(), point) > 1e-9) {
            out_.draw(point);
        }
    }

    void end_stroke() {
        if (out_[out_.size() - 1].size() == 1) {
            out_.draw(out_.points().back());
        }
    }

    void draw_chain(const Chain& chain) {
        std::ranges::for_each(chain.entries, [&](const Spot& entry) { draw_path(entry); });
        if (chain.depth == 0) {
            return;
        }
        const Spot& first = chain.entries.front();
        if (const Polyline line = paths_[first.path]; first.path >= rings_) {
            for (std::size_t i = 0; i < line.size(); ++i) {
                draw_to(line[first.at == 0 ? line.size() - 1 - i : i]);
            }
        }
        std::for_each(chain.entries.rbegin(), chain.entries.rend(),
                      [&](const Spot& entry) { draw_to(entry.point); });
    }

    // Round a ring and back to the entry, or along a line from one end to the other.
    void draw_path(const Spot& entry) {
        const Polyline points = paths_[entry.path];
        const bool is_ring = entry.path < rings_;
        const auto segments = static_cast<double>(points.size() - 1);
        const auto way_to = [&](double at) {
            return is_ring && at < entry.at ? at + segments - entry.at : std::abs(at - entry.at);
        };
        std::vector<Detour>& detours = detours_[entry.path];
        std::ranges::stable_sort(detours, {}, [&](const Detour& d) { return way_to(d.from.at); });
        auto detour = detours.begin();
        const auto go = [&](double way, PagePoint point) {
            for (; detour != detours.end() && way_to(detour->from.at) <= way; ++detour) {
                draw_to(detour->from.point);
                draw_chain(chains_[detour->chain]);
                draw_to(detour->from.point);
            }
            draw_to(point);
        };
        tally_.add(4 * points.size());
        draw_to(entry.point);
        const auto before = static_cast<std::size_t>(entry.at);
        for (std::size_t i = 1; i < points.size(); ++i) {
            if (is_ring) {
                go(static_cast<double>(before + i) - entry.at,
                   points[(before + i) % (points.size() - 1)]);
            } else {
                go(static_cast<double>(i), points[before == 0 ? i : before - i]);
            }
        }
        go(segments, is_ring ? entry.point : out_.points().back());
    }

    Paths paths_;  // the rings, and then the lines
    std::uint32_t rings_;
    const Linking& linking_;
    SegmentIndex index_;
    Tally tally_;
    std::vector<std::uint32_t> path_of_;                  // each point
    std::vector<std::optional<std::uint32_t>> chain_of_;  // each path
    std::vector<std::vector<Detour>> detours_;            // from each path
    std::vector<Chain> chains_;
    Paths out_;
};

}  // namespace

Paths linked(const Paths& rings, const Paths& lines, const Linking& linking, const Budget& budget) {
    return Linker(rings, lines, linking, budget).run();
}

}  // namespace plotd
