#include "assignment/alike/packing_node.hpp"

#include <numeric>
#include <queue>
#include <tuple>

namespace coverpack::assignment {
namespace {

std::vector<PackingPiece> undominated(const std::vector<PackingPiece>& pieces, int64_t room,
                                      WorkCounter& effort) {
    std::vector<PackingPiece> kept;
    std::priority_queue<std::pair<Money, size_t>> cheapest;  // of the pieces so far, as many as fit
    for (size_t k = 0; k < pieces.size(); ++k) {
        bool is_kept = true;
        if (pieces[k].is_free && !pieces[k].is_required)
            cheapest.emplace(pieces[k].cost, k), room -= pieces[k].size;
        for (; room < 0; cheapest.pop()) {
            room += pieces[cheapest.top().second].size;
            is_kept &= cheapest.top().second != k;
        }
        if (is_kept) kept.push_back(pieces[k]);
        effort.spend(20);
    }
    return kept;
}

}  // namespace

std::vector<PackingPiece> pieces_of(const AlikeItems& items, WorkCounter& effort) {
    std::vector<PackingPiece> pieces;
    for (Index item = 0; item < items.model->n; ++item) {
        const auto [least, most] = items.model->limits[item];
        const Money cost = items.cost(item);
        const int copies = cost < Money() ? most : least;
        const bool is_free = copies == 1 && items.goes_anywhere(item);
        for (int copy = 0; copy < copies; ++copy)
            pieces.push_back({items.size(item), cost, -cost.nearest(), item, copy < least, is_free});
    }
    std::stable_sort(pieces.begin(), pieces.end(),
                     effort.metered([](const PackingPiece& a, const PackingPiece& b) {
                         return std::tie(a.size, a.cost) < std::tie(b.size, b.cost);
                     }));
    return undominated(pieces, std::accumulate(items.capacities.begin(), items.capacities.end(), int64_t{0}),
                       effort);
}

PackingNode::PackingNode(const AlikeItems& items, const std::vector<PackingPiece>& pieces)
    : prices(pieces.size()), items_(&items), pieces_(&pieces), rooms_(items.capacities) {
    for (const PackingPiece& piece : pieces) states_.push_back(piece.is_required ? wanted : open);
}

size_t PackingNode::bytes() const {
    return 2 * sizeof(PackingNode) + 12 * states_.size() + 8 * rooms_.size() + 16 * forbidden_.size() + 200;
}

// Whether the bin would hold another copy of the piece's item. Copies are neighbours.
bool PackingNode::has_twin(const Pattern& pattern, Index piece) const {
    const std::vector<PackingPiece>& pieces = *pieces_;
    const Index item = pieces[piece].item;
    Index first = piece;
    while (first > 0 && pieces[first - 1].item == item) --first;
    for (Index other = first; other < pieces.size() && pieces[other].item == item; ++other) {
        if (states_[other] == static_cast<int>(pattern.bin)) return true;
    }
    return std::any_of(pattern.pieces.begin(), pattern.pieces.end(), [&](Index other) {
        return other != piece && is_loose(other) && pieces[other].item == item;
    });
}

bool PackingNode::admits(const Pattern& pattern) const {
    int64_t room = rooms_[pattern.bin];
    for (const Index index : pattern.pieces) {
        if (!is_loose(index)) continue;
        const PackingPiece& piece = (*pieces_)[index];
        room -= piece.size;
        if (room < 0) return false;
        if (!piece.is_free && (!items_->may_go(piece.item, pattern.bin) || has_twin(pattern, index)))
            return false;
    }
    const auto is_held = [&](Index piece) {
        if (!is_loose(piece)) return states_[piece] == static_cast<int>(pattern.bin);
        return std::find(pattern.pieces.begin(), pattern.pieces.end(), piece) != pattern.pieces.end();
    };
    return std::none_of(forbidden_.begin(), forbidden_.end(), [&](const auto& set) {
        return set->bin == pattern.bin && std::all_of(set->pieces.begin(), set->pieces.end(), is_held);
    });
}

// The better piece comes first, so it is no larger, and ties go one way only. Copies swap their places.
bool PackingNode::replaces(Index better, Index worse) const {
    const PackingPiece &first = (*pieces_)[better], &second = (*pieces_)[worse];
    return !second.is_required && (first.is_free ? !(second.cost < first.cost) : first.item == second.item);
}

bool PackingNode::want(Index piece) {
    if (states_[piece] != open) return states_[piece] != dropped;
    states_[piece] = wanted;
    for (Index better = 0; better < piece; ++better) {
        if (states_[better] != open && states_[better] != dropped) continue;
        if (!replaces(better, piece)) continue;
        if (states_[better] == dropped) return false;
        states_[better] = wanted;
    }
    return true;
}

bool PackingNode::drop(Index piece) {
    if (states_[piece] != open) return states_[piece] == dropped;
    states_[piece] = dropped;
    for (Index worse = piece + 1; worse < states_.size(); ++worse) {
        if (states_[worse] == dropped || !replaces(piece, worse)) continue;
        if (states_[worse] != open) return false;
        states_[worse] = dropped;
    }
    return true;
}

bool PackingNode::place(const Pattern& pattern) {
    COVERPACK_ASSERT(admits(pattern));
    for (const Index piece : pattern.pieces) {
        if (!want(piece)) return false;
        states_[piece] = static_cast<int>(pattern.bin);
        rooms_[pattern.bin] -= (*pieces_)[piece].size;
    }
    return true;
}

}  // namespace coverpack::assignment
