#include "plotd/clients/readers/dxf/chains.hpp"

#include <optional>

namespace plotd::dxf {
namespace {

// The ends of piece i are numbered 2i and 2i + 1.
class Chainer {
public:
    explicit Chainer(std::span<const svg::Path> pieces)
        : pieces_(pieces), is_used_(pieces.size()), first_at_(2 * pieces.size()) {
        ends_.reserve(2 * pieces.size());
        for (std::size_t i = 0; i < pieces.size(); ++i) {
            const Spot first = spot_of(pieces[i].nodes().front().at);
            const Spot last = spot_of(pieces[i].current());
            if (first != last) {
                ends_.emplace_back(first, 2 * i);
                ends_.emplace_back(last, 2 * i + 1);
            }
        }
        std::ranges::sort(ends_);
        for (std::size_t i = 0, first = 0; i < ends_.size(); ++i) {
            first = ends_[i].first == ends_[first].first ? first : i;
            first_at_[ends_[i].second] = first;
        }
        used_counts_.resize(ends_.size());
    }

    bool is_used(std::size_t piece) const { return is_used_[piece]; }

    std::vector<svg::Node> chain_from(std::size_t piece) {
        is_used_[piece] = true;
        std::vector<svg::Node> chain(pieces_[piece].nodes().begin(), pieces_[piece].nodes().end());
        for (std::optional<std::size_t> end : {2 * piece + 1, 2 * piece}) {
            while (end && spot_of(chain.front().at) != spot_of(chain.back().at)) {
                end = extend(chain, *end);
            }
            std::ranges::reverse(chain);
        }
        for (svg::Node& node : chain) {
            node.role = node.role == svg::Role::control ? node.role : svg::Role::end;
        }
        chain.front().role = svg::Role::move;
        return chain;
    }

private:
    // Adds an unused piece that meets the chain's `end`, and gives that piece's other end.
    std::optional<std::size_t> extend(std::vector<svg::Node>& chain, std::size_t end) {
        const std::size_t first = first_at_[end];
        for (std::size_t& used = used_counts_[first];
             first + used < ends_.size() && ends_[first + used].first == ends_[first].first;
             ++used) {
            if (const std::size_t met = ends_[first + used].second; !is_used_[met / 2]) {
                is_used_[met / 2] = true;
                const std::span<const svg::Node> nodes = pieces_[met / 2].nodes();
                if (met % 2 == 0) {
                    chain.insert(chain.end(), nodes.begin() + 1, nodes.end());
                } else {
                    chain.insert(chain.end(), nodes.rbegin() + 1, nodes.rend());
                }
                return met ^ 1U;
            }
        }
        return std::nullopt;
    }

    std::span<const svg::Path> pieces_;
    std::vector<bool> is_used_;
    std::vector<std::pair<Spot, std::size_t>> ends_;  // sorted, without those of closed pieces
    std::vector<std::size_t> first_at_;               // for each end, where `ends_` has its spot
    std::vector<std::size_t> used_counts_;  // of the ends at a spot, kept at the first of them
};

}  // namespace

std::vector<std::vector<svg::Node>> chained(std::span<const svg::Path> pieces) {
    Chainer chainer(pieces);
    std::vector<std::vector<svg::Node>> chains;
    for (std::size_t i = 0; i < pieces.size(); ++i) {
        if (!chainer.is_used(i)) {
            chains.push_back(chainer.chain_from(i));
        }
    }
    return chains;
}

}  // namespace plotd::dxf
