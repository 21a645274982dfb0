#include "assignment/alike/pattern_choices.hpp"

#include <utility>

namespace coverpack::assignment {
namespace {

constexpr double nearly_whole = 1e-3;

}  // namespace

std::vector<double> shares_of(const PackingNode& node, const PatternBlend& blend) {
    std::vector<double> shares(node.pieces().size());
    for (const auto& [share, pattern] : blend) {
        for (const Index piece : pattern->pieces) shares[piece] += node.is_loose(piece) ? share : 0;
    }
    return shares;
}

void round_blend(const PackingNode& node, const PatternBlend& blend, const std::vector<double>& shares,
                 BinFilling& filling) {
    const std::vector<PackingPiece>& pieces = node.pieces();
    const auto piece = [&](Index k) { return BinFilling::Piece{pieces[k].size, pieces[k].item}; };
    std::vector<uint8_t> is_left(pieces.size()), is_used(filling.bins());
    for (Index k = 0; k < pieces.size(); ++k) {
        if (node.state(k) >= 0) filling.add(piece(k), static_cast<size_t>(node.state(k)));
        is_left[k] = node.state(k) == PackingNode::wanted || shares[k] > 0.5;
    }
    const auto clashes = [&](Index k) { return node.is_loose(k) && !is_left[k]; };
    for (const auto& [share, pattern] : blend) {
        if (is_used[pattern->bin] || std::any_of(pattern->pieces.begin(), pattern->pieces.end(), clashes))
            continue;
        is_used[pattern->bin] = 1;
        for (const Index k : pattern->pieces) {
            if (std::exchange(is_left[k], 0)) filling.add(piece(k), pattern->bin);
        }
    }
    for (Index k = 0; k < pieces.size(); ++k) {
        if (is_left[k]) filling.add(piece(k));
    }
}

std::optional<Pattern> pattern_to_decide(const PackingNode& node, const PatternBlend& blend, size_t bins) {
    for (const bool may_be_whole : {false, true}) {
        for (const auto& [share, pattern] : blend) {
            if (share > 1 - nearly_whole && !may_be_whole) continue;
            Pattern loose{pattern->bin, {}};
            for (const Index k : pattern->pieces) {
                if (node.is_loose(k)) loose.pieces.push_back(k);
            }
            if (!loose.pieces.empty()) return loose;
        }
    }
    for (auto k = static_cast<Index>(node.pieces().size()); k-- > 0;) {
        for (Pattern single{0, {k}}; node.is_loose(k) && single.bin < bins; ++single.bin) {
            if (node.admits(single)) return single;
        }
    }
    return {};
}

std::optional<Index> piece_to_decide(const PackingNode& node, const std::vector<double>& shares,
                                     const PseudoCosts& costs, double tolerance) {
    constexpr double prior = 0.3;  // the weight of the mean over all pieces
    std::optional<Index> best;
    double most = -1;
    for (Index k = 0; k < shares.size(); ++k) {
        if (node.state(k) != PackingNode::open || std::min(shares[k], 1 - shares[k]) < nearly_whole) continue;
        double score = shares[k] * (1 - shares[k]);
        for (const bool is_wanted : {false, true}) {
            const auto [gain, moved] = costs.overall(is_wanted);
            score *= costs.rate(k, is_wanted, gain / (moved + nearly_whole), prior) + tolerance;
        }
        if (score > most) most = score, best = k;
    }
    return best;
}

}  // namespace coverpack::assignment
