#include "assignment/heuristics/surrogate_packing.hpp"

#include "base/statistics.hpp"

namespace coverpack::assignment {
namespace {

// A sum of sizes, and the pieces that make it, one bit each.
using Subset = std::pair<int64_t, uint32_t>;

// The subsets of pieces `first` to `last` that fit in `room`, by rising size.
template <class Pieces>
std::vector<Subset> subsets(const Pieces& pieces, size_t first, size_t last, int64_t room) {
    std::vector<Subset> found{{0, 0}}, larger, merged;
    for (size_t k = first; k < last; ++k) {
        larger.clear();
        for (const auto& [size, bits] : found) {
            if (size + pieces[k].size <= room) larger.emplace_back(size + pieces[k].size, bits | 1u << k);
        }
        merged.resize(found.size() + larger.size());
        std::merge(found.begin(), found.end(), larger.begin(), larger.end(), merged.begin());
        found.swap(merged);
    }
    return found;
}

}  // namespace

SurrogatePacking::SurrogatePacking(const Model& model, std::vector<Piece> pieces,
                                   const std::vector<Int128>& rooms, WorkCounter& effort)
    : model_(&model) {
    for (const Int128 room : rooms) bins_.push_back({static_cast<int64_t>(room), {}});
    std::sort(pieces.begin(), pieces.end(), effort.metered([](auto& a, auto& b) { return a.size > b.size; }));
    for (const Piece& piece : pieces) {
        Bin& roomiest =
            *std::max_element(bins_.begin(), bins_.end(), [](auto& a, auto& b) { return a.room < b.room; });
        Bin& bin = piece.size <= roomiest.room ? roomiest : left_over_;
        bin.room -= piece.size;
        bin.pieces.push_back(piece);
        effort.spend(bins_.size());
    }
}

void SurrogatePacking::take_some(Bin& bin, size_t count, std::vector<Piece>& loose) {
    for (; count > 0 && !bin.pieces.empty(); --count) {
        std::swap(bin.pieces[random_.below(bin.pieces.size())], bin.pieces.back());
        loose.push_back(bin.pieces.back());
        bin.room += bin.pieces.back().size;
        bin.pieces.pop_back();
    }
}

// Moves the fullest subset of the loose pieces that fits into the bin, meeting in the middle.
void SurrogatePacking::fill(Bin& bin, std::vector<Piece>& loose, WorkCounter& effort) {
    for (size_t k = loose.size(); k > 1; --k) std::swap(loose[k - 1], loose[random_.below(k)]);
    const std::vector<Subset> low = subsets(loose, 0, loose.size() / 2, bin.room);
    const std::vector<Subset> high = subsets(loose, loose.size() / 2, loose.size(), bin.room);
    Subset best{0, 0};
    auto partner = high.rbegin();
    for (const auto& [size, bits] : low) {
        while (size + partner->first > bin.room) ++partner;
        best = std::max(best, {size + partner->first, bits | partner->second});
    }
    bin.room -= best.first;
    COVERPACK_ASSERT(bin.room >= 0);
    for (size_t k = loose.size(); k-- > 0;) {
        if (!(best.second >> k & 1)) continue;
        bin.pieces.push_back(loose[k]);
        loose.erase(loose.begin() + static_cast<ptrdiff_t>(k));
    }
    effort.spend(200 + 4 * (low.size() + high.size()));
}

void SurrogatePacking::refill(WorkCounter& effort) {
    const size_t one = random_.below(bins_.size());
    const size_t other = (one + 1 + random_.below(bins_.size() - 1)) % bins_.size();
    Bin first = bins_[one], second = bins_[other], rest = left_over_;
    std::vector<Piece> loose;
    take_some(first, 7, loose);
    take_some(second, 7, loose);
    take_some(rest, 4, loose);
    fill(first, loose, effort);
    fill(second, loose, effort);
    for (const Piece& piece : loose) {
        rest.room -= piece.size;
        rest.pieces.push_back(piece);
    }
    effort.spend((first.pieces.size() + second.pieces.size() + rest.pieces.size()) / 4);
    if (rest.room < left_over_.room) return;
    bins_[one] = std::move(first), bins_[other] = std::move(second), left_over_ = std::move(rest);
}

void SurrogatePacking::offer(Incumbent& incumbent, WorkCounter& effort) const {
    for (const Piece& piece : left_over_.pieces) {
        if (model_->limits[piece.item].least > 0) return;
    }
    Switches switches(model_->n * model_->m);
    for (size_t j = 0; j < bins_.size(); ++j) {
        for (const Piece& piece : bins_[j].pieces) {
            if (!usable(model_->window(piece.item, j))) return;
            switches[piece.item * model_->m + j] = 1;
        }
    }
    model_->offer(std::move(switches), incumbent, effort);
}

void SurrogatePacking::advance(Incumbent& incumbent, WorkCounter& effort, uint64_t work) {
    if (done_ || !starts(Method::surrogate_packing, effort.monitor())) return;
    const uint64_t until = effort.spent() + work;
    while (!left_over_.pieces.empty() && effort.spent() < until) refill(effort);
    done_ = left_over_.pieces.empty();
    offer(incumbent, effort);
}

}  // namespace coverpack::assignment
