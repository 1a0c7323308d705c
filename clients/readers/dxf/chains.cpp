#include "plotd/clients/readers/dxf/chains.hpp"

#include <tuple>

namespace plotd::dxf {
namespace {

using Spot = std::pair<std::int64_t, std::int64_t>;

Spot spot_of(const svg::Node& node) {
    return {std::llround(node.at.x * 1000), std::llround(node.at.y * 1000)};
}

class Chainer {
public:
    explicit Chainer(std::span<const svg::Path> pieces) : pieces_(pieces), is_used_(pieces.size()) {
        for (std::size_t i = 0; i < pieces.size(); ++i) {
            const Spot first = spot_of(pieces[i].nodes().front());
            const Spot last = spot_of(pieces[i].nodes().back());
            if (first != last) {
                ends_.emplace_back(first, i);
                ends_.emplace_back(last, i);
            }
        }
        std::ranges::sort(ends_);
        used_up_.resize(ends_.size() + 1);
    }

    // Empty if the piece is part of an earlier chain.
    std::vector<svg::Node> chain_from(std::size_t piece) {
        if (is_used_[piece]) {
            return {};
        }
        is_used_[piece] = true;
        std::vector<svg::Node> chain(pieces_[piece].nodes().begin(), pieces_[piece].nodes().end());
        for (int side = 0; side < 2; ++side) {
            while (spot_of(chain.front()) != spot_of(chain.back()) && extend(chain)) {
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
    bool extend(std::vector<svg::Node>& chain) {
        const Spot spot = spot_of(chain.back());
        const auto first = static_cast<std::size_t>(
            std::ranges::lower_bound(ends_, std::pair<Spot, std::size_t>(spot, 0)) - ends_.begin());
        for (std::size_t& used = used_up_[first];
             first + used < ends_.size() && ends_[first + used].first == spot; ++used) {
            if (const std::size_t piece = ends_[first + used].second; !is_used_[piece]) {
                is_used_[piece] = true;
                const std::span<const svg::Node> nodes = pieces_[piece].nodes();
                spot_of(nodes.front()) == spot
                    ? chain.insert(chain.end(), nodes.begin() + 1, nodes.end())
                    : chain.insert(chain.end(), nodes.rbegin() + 1, nodes.rend());
                return true;
            }
        }
        return false;
    }

    std::span<const svg::Path> pieces_;
    std::vector<bool> is_used_;
    std::vector<std::pair<Spot, std::size_t>> ends_;
    std::vector<std::size_t> used_up_;  // of the ends at a spot, kept at the first of them
};

}  // namespace

std::vector<std::vector<svg::Node>> chained(std::span<const svg::Path> pieces) {
    Chainer chainer(pieces);
    std::vector<std::vector<svg::Node>> chains;
    for (std::size_t i = 0; i < pieces.size(); ++i) {
        if (std::vector<svg::Node> chain = chainer.chain_from(i); !chain.empty()) {
            chains.push_back(std::move(chain));
        }
    }
    return chains;
}

}  // namespace plotd::dxf
