#include "general/enumeration/halves.hpp"

#include <array>
#include <numeric>

#include "base/vectorised.hpp"

namespace coverpack::general {
namespace {

constexpr size_t bins = 48;
constexpr double countless = 1e30;
using Histogram = std::array<double, bins + 1>;  // of combinations by cost

COVERPACK_VECTORISED void include(Histogram& counts, const Blocks& blocks, Span block, double room) {
    const double scale = bins / std::max(room, 1e-200);
    const Histogram before = counts;
    for (uint32_t k = block.first + 1; k < block.stop && blocks.options[k].cost * scale <= bins; ++k) {
        const auto shift = static_cast<size_t>(blocks.options[k].cost * scale + 0.5);
        for (size_t bin = shift; bin <= bins; ++bin)
            counts[bin] = std::min(countless, counts[bin] + before[bin - shift]);
    }
}

double total(const Histogram& counts) { return std::accumulate(counts.begin(), counts.end(), 0.0); }

COVERPACK_VECTORISED bool step(Walker& walker, double room) { return walker.advance(room); }

}  // namespace

bool advance(Walker& walker, double room) { return step(walker, room); }

std::vector<double> count_combinations(const Blocks& blocks, double room, double most) {
    std::vector<double> totals{1};
    Histogram counts{1};
    for (size_t k = 0; k < blocks.blocks.size() && totals.back() <= most; ++k)
        include(counts, blocks, blocks.blocks[k], room), totals.push_back(total(counts));
    return totals;
}

Split choose_split(const Blocks& blocks, double room, double most_stored,
                   const std::function<double(const Split&)>& work_of) {
    const std::vector<double> stored = count_combinations(blocks, room, most_stored);
    Split best;
    Histogram counts{1};
    for (size_t k = blocks.blocks.size() + 1; k-- > 0;) {
        if (k < blocks.blocks.size()) include(counts, blocks, blocks.blocks[k], room);
        if (k >= stored.size() || stored[k] > most_stored) continue;
        Split split{k, stored[k], total(counts), stored[k] * total(counts)};
        split.work = work_of(split);
        if (split.work < best.work) best = split;
    }
    return best;
}

Walker::Walker(const Blocks& blocks, Span range, const Effects& effects, const double* start)
    : width_(effects.width),
      modulus_(effects.modulus == 0 ? infinity : effects.modulus),
      steps_{{0, none, 1, true}},
      effects_(width_),
      taken_(range.size() + 1),
      costs_(range.size() + 1),
      sums_((range.size() + 1) * width_) {
    std::copy_n(start, width_, sums_.begin());
    for (const uint32_t b : range) {
        const Span block = blocks.blocks[b];
        const auto next_block = static_cast<uint32_t>(steps_.size() + block.size() - 1);
        for (uint32_t k = block.first + 1; k < block.stop; ++k) {
            steps_.push_back({blocks.options[k].cost, k, next_block, k == block.first + 1});
            const double* effect = &effects.values[k * width_];
            effects_.insert(effects_.end(), effect, effect + width_);
        }
    }
    steps_.push_back({infinity, none, none, true});
}

size_t most_stored(size_t width, const Monitor& monitor) {
    return std::min<size_t>(1 << 22, monitor.memory_limit() / 4 / (24 * width + 64));
}

Stored::Stored(const Blocks& blocks, const Split& split, const Effects& effects, double room,
               WorkCounter& work) {
    const size_t count = split.blocks, expected = static_cast<size_t>(1.2 * split.stored);
    const std::vector<double> zeros(effects.width);
    Walker walker(blocks, {0, static_cast<uint32_t>(count)}, effects, zeros.data());
    links.reserve(expected), costs.reserve(expected), sums.reserve(expected * effects.width);
    const size_t most = most_stored(effects.width, work.monitor());
    std::vector<uint32_t> latest(count + 1);  // by depth
    do {
        const size_t depth = walker.depth();
        latest[depth] = static_cast<uint32_t>(size());
        links.push_back(depth == 0 ? Link{none, none} : Link{latest[depth - 1], walker.option(depth - 1)});
        costs.push_back(walker.cost());
        sums.insert(sums.end(), walker.sums(), walker.sums() + effects.width);
        work.spend(10);
        is_complete = size() <= most;
    } while (is_complete && advance(walker, room));
}

void Stored::apply(uint32_t index, const Blocks& blocks, std::vector<double>& point) const {
    for (; index != 0; index = links[index].rest) blocks.apply(links[index].option, point);
}

std::vector<uint32_t> sort_by_bucket(const std::vector<uint32_t>& bucket_of, size_t buckets,
                                     std::vector<uint32_t>& order) {
    std::vector<uint32_t> start(buckets + 2);
    for (const uint32_t bucket : bucket_of) ++start[bucket + 2];
    std::partial_sum(start.begin(), start.end(), start.begin());
    order.resize(bucket_of.size());
    for (uint32_t index = 0; index < bucket_of.size(); ++index) order[start[bucket_of[index] + 1]++] = index;
    return start;
}

}  // namespace coverpack::general
