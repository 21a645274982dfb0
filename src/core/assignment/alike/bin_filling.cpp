#include "assignment/alike/bin_filling.hpp"

#include <numeric>
#include <tuple>

namespace coverpack::assignment {

BinFilling::BinFilling(const AlikeItems& items, const std::vector<int64_t>& rooms, int64_t surplus,
                       uint64_t seed)
    : items_(&items), surplus_(surplus), random_(seed) {
    for (const int64_t room : rooms) bins_.push_back({room, {}});
}

bool BinFilling::Bin::holds(Index item) const {
    return std::any_of(pieces.begin(), pieces.end(), [&](const Piece& piece) { return piece.item == item; });
}

void BinFilling::add(const Piece& piece) { left_over_[piece.is_spare].put(piece); }

void BinFilling::add(const Piece& piece, size_t bin) {
    bins_[bin].put(piece);
    COVERPACK_ASSERT(bins_[bin].room >= 0);
}

int64_t BinFilling::shortfall() const {
    return -left_over_[0].room + std::max<int64_t>(-left_over_[1].room - surplus_, 0);
}

// Moves a subset of the loose pieces into the bin, and keeps the others in their order.
void BinFilling::fill(size_t index, WorkCounter& effort) {
    Bin& bin = bins_[index];
    sizes_.clear(), places_.clear();
    for (size_t k = 0; k < loose_.size(); ++k) {
        const Index item = loose_[k].item;
        if (loose_[k].size > bin.room || !items_->suits(item, index)) continue;
        if (items_->model->limits[item].most > 1) {
            const auto is_twin = [&](size_t place) { return loose_[place].item == item; };
            effort.spend(places_.size() + bin.pieces.size());
            if (bin.holds(item) || std::any_of(places_.begin(), places_.end(), is_twin)) continue;
        }
        sizes_.push_back(loose_[k].size), places_.push_back(k);
    }
    const std::vector<uint8_t>& taken = subset_sum_.fill(sizes_, bin.room, effort);
    for (size_t k = 0; k < taken.size(); ++k) {
        if (taken[k]) add(loose_[places_[k]], index), loose_[places_[k]].size = -1;
    }
    effort.spend(20 + loose_.size());
    loose_.erase(std::remove_if(loose_.begin(), loose_.end(), [](auto& piece) { return piece.size < 0; }),
                 loose_.end());
}

void BinFilling::fill_bins(WorkCounter& effort) {
    loose_.clear();
    for (Bin& rest : left_over_) {
        loose_.insert(loose_.end(), rest.pieces.begin(), rest.pieces.end());
        rest = {};
    }
    std::sort(loose_.begin(), loose_.end(), effort.metered([](const Piece& a, const Piece& b) {
        return std::tie(a.is_spare, b.size, a.item) < std::tie(b.is_spare, a.size, b.item);
    }));
    std::vector<size_t> order(bins_.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](size_t a, size_t b) { return bins_[a].room < bins_[b].room; });
    for (const size_t bin : order) fill(bin, effort);
    for (const Piece& piece : loose_) add(piece);
}

// Loosens pieces at random. They are ranked roughly as in `fill_bins`.
void BinFilling::take_some(Bin& bin, size_t count) {
    for (; count > 0 && !bin.pieces.empty(); --count) {
        std::swap(bin.pieces[random_.below(bin.pieces.size())], bin.pieces.back());
        const Piece& piece = bin.pieces.back();
        const double weight = static_cast<double>(piece.size + 1) * random_.fraction();
        ranked_.emplace_back(piece.is_spare ? 1 / (1 + weight) : -weight, piece);
        bin.room += piece.size;
        bin.pieces.pop_back();
    }
}

void BinFilling::refill(WorkCounter& effort) {
    constexpr size_t most_bins = 4, looks_for_room = 8;
    const size_t count = std::min(bins_.size(), 2 + random_.below(most_bins - 1));
    size_t chosen[most_bins];
    for (size_t k = 0; k < count; ++k) {
        // The first two tend to have room. They are filled last, so that it gathers there.
        for (size_t looks = 0; looks == 0 || (k < 2 && looks < looks_for_room && bins_[chosen[k]].room == 0);
             ++looks) {
            do chosen[k] = random_.below(bins_.size());
            while (std::find(chosen, chosen + k, chosen[k]) != chosen + k);
        }
    }
    const auto part = [&](size_t k) -> Bin& { return k < 2 ? left_over_[k] : bins_[chosen[k - 2]]; };
    const int64_t before = shortfall();
    saved_.resize(most_bins + 2), ranked_.clear(), loose_.clear();
    for (size_t k = 0; k < count + 2; ++k) {
        saved_[k] = part(k);
        take_some(part(k), k == 0 ? 4 : k == 1 ? 12 : 7);
        effort.spend(40 + saved_[k].pieces.size() / 4);
    }
    std::sort(ranked_.begin(), ranked_.end(), [](auto& a, auto& b) { return a.first < b.first; });
    for (const auto& [rank, piece] : ranked_) loose_.push_back(piece);
    for (size_t k = count; k-- > 0;) fill(chosen[k], effort);
    for (const Piece& piece : loose_) add(piece);
    if (shortfall() <= before) return;
    for (size_t k = 0; k < count + 2; ++k) std::swap(part(k), saved_[k]);
}

void BinFilling::walk(uint64_t work, WorkCounter& effort) {
    for (const uint64_t until = effort.spent() + work; !is_complete() && effort.spent() < until;)
        refill(effort);
}

std::vector<Index> BinFilling::cells(WorkCounter& effort) const {
    const Model& model = *items_->model;
    std::vector<Bin> bins = bins_;
    std::vector<int> counts(model.n);
    int64_t most_room = 0;
    for (const Bin& bin : bins) {
        most_room = std::max(most_room, bin.room);
        for (const Piece& piece : bin.pieces) ++counts[piece.item];
    }
    for (const Index item : items_->ranking) {
        const int64_t size = items_->size(item);
        if (size > most_room || counts[item] == model.limits[item].most) continue;
        if (counts[item] >= model.limits[item].least && !(items_->cost(item) < Money())) continue;
        Bin* tightest = nullptr;
        for (size_t j = 0; j < bins.size(); ++j) {
            if (bins[j].room < size || (tightest && tightest->room <= bins[j].room)) continue;
            if (items_->suits(item, j) && (counts[item] == 0 || !bins[j].holds(item))) tightest = &bins[j];
        }
        if (tightest) tightest->put({size, item}), ++counts[item];
        effort.spend(bins.size());
    }
    std::vector<Index> cells;
    for (size_t j = 0; j < bins.size(); ++j) {
        for (const Piece& piece : bins[j].pieces)
            cells.push_back(static_cast<Index>(piece.item * model.m + j));
    }
    effort.spend(4 * model.n + 20 * model.m);
    return cells;
}

}  // namespace coverpack::assignment
