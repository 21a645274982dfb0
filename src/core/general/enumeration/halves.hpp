// Two halves of the blocks. The cheap blocks' combinations are stored, and the others' look for partners
// among them (Horowitz and Sahni, 1974).
#pragma once

#include <functional>

#include "general/enumeration/blocks.hpp"

namespace coverpack::general {

// About how many combinations fit the room, if the first so many blocks are stored.
struct Split {
    size_t blocks = 0;
    double stored = 0, scanned = 0;
    double pairs = 0;  // of a stored and a scanned one, whatever they cost together
    double work = infinity;
};

// About how many combinations of the first 0, 1, 2... blocks fit the room, until that passes `most`.
std::vector<double> count_combinations(const Blocks& blocks, double room, double most);

// The split with the least work, of those that store at most `most_stored`.
Split choose_split(const Blocks& blocks, double room, double most_stored,
                   const std::function<double(const Split&)>& work_of);

// What each option adds to some sums, compared with the first of its block.
struct Effects {
    size_t width;                // whole packs
    std::vector<double> values;  // by option
    double modulus = 0;          // if not 0, all values and sums are at least 0 and below it
};

// Goes through the combinations of some blocks' options that fit a room, which may shrink meanwhile.
class Walker {
  public:
    // It starts at the combination of all first options, where the sums are `start`.
    Walker(const Blocks& blocks, Span range, const Effects& effects, const double* start);

    double cost() const { return costs_[depth_]; }
    const double* sums() const { return &sums_[depth_ * width_]; }
    // The options other than firsts that it takes now.
    size_t depth() const { return depth_; }
    uint32_t option(size_t level) const { return steps_[taken_[level + 1]].option; }

    // False once there is no other.
    COVERPACK_INLINE bool advance(double room) {
        for (uint32_t k = steps_[taken_[depth_]].next_block;; k = taken_[depth_--] + 1) {
            const double left = room - costs_[depth_];
            if (steps_[k].cost > left && !steps_[k].starts_block) k = steps_[k].next_block;
            if (steps_[k].cost <= left) return take(k), true;
            if (depth_ == 0) return false;
        }
    }

  private:
    struct Step {
        double cost;
        uint32_t option, next_block;
        bool starts_block;
    };

    COVERPACK_INLINE void take(uint32_t k) {
        const double *before = sums(), *added = &effects_[k * width_];
        costs_[depth_ + 1] = costs_[depth_] + steps_[k].cost;
        taken_[++depth_] = k;
        for (size_t at = 0; at < width_; at += lanes) {
            const Pack sum = load(before + at) + load(added + at);
            store(&sums_[depth_ * width_ + at], sum >= modulus_ ? sum - modulus_ : sum);
        }
    }

    size_t width_, depth_ = 0;
    double modulus_;
    std::vector<Step> steps_;  // the first stands for the start, and the last never fits
    std::vector<double> effects_;
    std::vector<uint32_t> taken_;  // these three by depth
    std::vector<double> costs_, sums_;
};

// How many combinations, with so many sums each, the memory limit allows.
size_t most_stored(size_t width, const Monitor& monitor);

// The same as its method, for callers that are not vectorised themselves.
bool advance(Walker& walker, double room);

// All combinations of the first so many blocks that fit the room.
struct Stored {
    Stored(const Blocks& blocks, const Split& split, const Effects& effects, double room, WorkCounter& work);

    size_t size() const { return links.size(); }
    // Moves a point from the first options to those of a combination.
    void apply(uint32_t index, const Blocks& blocks, std::vector<double>& point) const;

    struct Link {
        uint32_t rest, option;  // the combination without its last option, and that
    };
    std::vector<Link> links;
    std::vector<double> costs, sums;
    bool is_complete = true;  // false if there are too many
};

// Sorts indices by their buckets. Returns where each bucket starts, and then where the last one ends.
std::vector<uint32_t> sort_by_bucket(const std::vector<uint32_t>& bucket_of, size_t buckets,
                                     std::vector<uint32_t>& order);

}  // namespace coverpack::general
