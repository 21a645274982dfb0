#include "general/enumeration/halves.hpp"

#include <array>
#include <numeric>

#include "base/safe.hpp"
#include "base/vectorised.hpp"

namespace coverpack::general {
namespace {

constexpr int bins = 47;
constexpr double countless = 1e30;
constexpr double tails_a_head = 1.5;  // that take the same work
constexpr size_t heads_at_a_time = 256;
using Histogram = std::array<double, bins + 1>;

Histogram all_ones() {
    Histogram counts;
    return counts.fill(1), counts;
}

// How many options of a block, other than the first, have each cost.
Histogram options_by_cost(const Blocks& blocks, Span block, double room) {
    const double scale = bins / std::max(room, 1e-200);
    Histogram options{};
    for (uint32_t k = block.first + 1; k < block.stop && blocks.options[k].cost * scale <= bins; ++k)
        ++options[static_cast<size_t>(static_cast<int>(blocks.options[k].cost * scale + 0.5))];
    return options;
}

// `counts` has the combinations up to each cost. Adds to `sum` those that take one of the options as well.
COVERPACK_VECTORISED void add_extensions(const Histogram& counts, const Histogram& options, Histogram& sum) {
    for (size_t shift = 0; shift <= bins; ++shift) {
        const double factor = options[shift];
        if (factor == 0) continue;
        for (size_t bin = shift; bin <= bins; ++bin)
            sum[bin] = std::min(countless, sum[bin] + factor * counts[bin - shift]);
    }
}

// Takes each block's ceiling where the heads that end in it, times `weight`, and the tails that start in it
// are fewest. `later` has for each block the combinations of those after it.
Split split_at(const Blocks& blocks, double room, const std::vector<Histogram>& later, double weight) {
    Split split;
    Histogram earlier = all_ones();
    int top = bins;  // the latest ceiling, or -1 once nothing more is stored
    for (size_t b = 0; b < blocks.blocks.size(); ++b) {
        const Histogram options = options_by_cost(blocks, blocks.blocks[b], room);
        Histogram heads{};
        if (top >= 0) add_extensions(earlier, options, heads);
        double below = std::accumulate(options.begin(), options.end(), 0.0), above = 0;
        double least = infinity, best_heads = 0, best_tails = 0;
        for (int ceiling = bins, highest = top; ceiling >= -1; --ceiling) {
            const auto bin = static_cast<size_t>(std::max(ceiling, 0));
            const double stored = ceiling < 0 ? 0 : heads[bin];
            const double tails = ceiling == bins ? 0 : above + below * later[b][bins - bin];
            if (ceiling <= highest && weight * stored + tails < least)
                least = weight * stored + tails, top = ceiling, best_heads = stored, best_tails = tails;
            if (ceiling >= 0) below -= options[bin], above += options[bin] * later[b][bins - bin];
        }
        split.ceilings.push_back(top == bins ? infinity : top < 0 ? -infinity : (top + 0.5) * room / bins);
        split.stored += best_heads, split.scanned += best_tails;
        for (size_t bin = 0; bin <= bins; ++bin) earlier[bin] += heads[bin];
    }
    return split;
}

// Writes the walker's head and the next ones from `size` on, for which there is space. False at the end.
COVERPACK_VECTORISED bool store_heads(Walker& walker, double room, size_t width, uint32_t* latest,
                                      Stored& stored, size_t& size, double* sums) {
    do {
        const size_t depth = walker.depth();
        latest[depth] = static_cast<uint32_t>(size);
        if (depth > 0) stored.links[size] = {latest[depth - 1], walker.option(depth - 1)};
        stored.costs[size] = walker.cost();
        for (size_t at = 0; at < width; at += lanes) store(sums + at, load(walker.sums() + at));
        ++size, sums += width;
        if (!walker.advance(room)) return false;
    } while (size < stored.size());
    return true;
}

}  // namespace

std::vector<double> count_combinations(const Blocks& blocks, double room) {
    std::vector<double> totals{1};
    Histogram counts = all_ones();
    for (const Span block : blocks.blocks) {
        add_extensions(Histogram(counts), options_by_cost(blocks, block, room), counts);
        totals.push_back(counts.back());
    }
    return totals;
}

Split choose_split(const Blocks& blocks, double room, double most_stored) {
    std::vector<Histogram> later(blocks.blocks.size(), all_ones());
    for (size_t b = later.size(); b-- > 1;)
        add_extensions(later[b], options_by_cost(blocks, blocks.blocks[b], room), later[b - 1] = later[b]);
    Split split = split_at(blocks, room, later, tails_a_head);
    for (double weight = 4 * tails_a_head; split.stored > most_stored && weight < 1e6; weight *= 4)
        split = split_at(blocks, room, later, weight);
    if (split.stored > most_stored) split.scanned = countless;
    return split;
}

Walker::Walker(const Blocks& blocks, const Split& split, Half half, const Effects& effects,
               const double* start)
    : width_(effects.width),
      modulus_(effects.modulus == 0 ? infinity : effects.modulus),
      steps_{{0, infinity, 0, none, 1, true}},
      effects_(width_),
      taken_(blocks.blocks.size() + 1),
      saved_(taken_.size()),
      costs_(taken_.size()),
      sums_(taken_.size() * width_) {
    std::copy_n(start, width_, sums_.begin());
    steps_.reserve(blocks.options.size() + 2), effects_.reserve(effects.values.size() + width_);
    for (size_t b = 0; b < blocks.blocks.size(); ++b) {
        const Span block = blocks.blocks[b];
        const double ceiling = split.ceilings[b];
        if (ceiling == (half == Half::heads ? -infinity : infinity)) continue;
        const auto next_block = static_cast<uint32_t>(steps_.size() + block.size() - 1);
        for (uint32_t k = block.first + 1; k < block.stop; ++k) {
            Step step{blocks.options[k].cost, infinity, 0, k, next_block, k == block.first + 1};
            if (half == Half::heads)
                step.ceiling = ceiling;
            else if (ceiling > step.cost)
                step.reserve =
                    std::max(0.0, safe::lower(ceiling - step.cost, ceiling, 4.0 + static_cast<double>(b)));
            steps_.push_back(step);
            const double* effect = &effects.values[k * width_];
            effects_.insert(effects_.end(), effect, effect + width_);
        }
    }
    steps_.push_back({infinity, 0, 0, none, none, true});
}

size_t most_stored(size_t width, const Monitor& monitor) {
    return std::min<size_t>(1 << 22, monitor.memory_limit() / 4 / (24 * width + 64));
}

Stored::Stored(const Blocks& blocks, const Split& split, const Effects& effects, double room,
               WorkCounter& work, const std::function<void(const double*, size_t)>& take)
    : block_of(blocks.options.size()) {
    for (uint32_t b = 0; b < blocks.blocks.size(); ++b) {
        for (const uint32_t k : blocks.blocks[b]) block_of[k] = b;
    }
    const size_t width = effects.width, most = most_stored(width, work.monitor());
    links.reserve(split.space_for_heads()), costs.reserve(split.space_for_heads());
    const auto resize = [&](size_t count) { links.resize(count), costs.resize(count); };
    std::vector<double> sums(heads_at_a_time * width);
    Walker walker(blocks, split, Half::heads, effects, sums.data());
    std::vector<uint32_t> latest(blocks.blocks.size() + 1);  // by depth
    size_t count = 0;
    for (bool has_more = true; has_more && is_complete; is_complete = count <= most) {
        const size_t before = count;
        resize(count + heads_at_a_time);
        has_more = store_heads(walker, room, width, latest.data(), *this, count, sums.data());
        take(sums.data(), count - before);
        work.spend(8 * (count - before));
    }
    resize(count);
}

bool Stored::join(uint32_t head, const Walker& tail, const Blocks& blocks, std::vector<double>& point) const {
    if (head != 0 && tail.depth() > 0 && block_of[links[head].option] >= block_of[tail.option(0)])
        return false;
    point = blocks.start;
    for (; head != 0; head = links[head].rest) blocks.apply(links[head].option, point);
    for (size_t level = 0; level < tail.depth(); ++level) blocks.apply(tail.option(level), point);
    return true;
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
