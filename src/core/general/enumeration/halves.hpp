// Meeting in the middle (Horowitz and Sahni, 1974), where the middle depends on the cost.
//
// Each block has a ceiling, and these never rise. Go through a point's options, block by block: its head is
// what comes before the first that takes their sum above the ceiling, and its tail is the rest. All heads are
// stored, and each tail looks for partners among them. A tail knows that its head has nearly reached the
// ceiling, so it has only the room above that. Both lists are far shorter than with a cut at one block.
#pragma once

#include <functional>

#include "general/enumeration/blocks.hpp"

namespace coverpack::general {

struct Split {
    std::vector<double> ceilings;    // by block
    double stored = 1, scanned = 1;  // about how many heads and tails fit the room

    size_t space_for_heads() const { return static_cast<size_t>(1.2 * stored) + 1024; }
};

// About how many combinations of the first 0, 1, 2... blocks fit the room.
std::vector<double> count_combinations(const Blocks& blocks, double room);

// A split with few heads and tails, and if it can, with at most `most_stored` heads.
Split choose_split(const Blocks& blocks, double room, double most_stored);

// What each option adds to some sums, compared with the first of its block.
struct Effects {
    size_t width;                // whole packs
    std::vector<double> values;  // by option
    double modulus = 0;          // if not 0, all values and sums are at least 0 and below it
};

enum class Half { heads, tails };

// Goes through the heads or the tails that fit a room, which may shrink meanwhile.
class Walker {
  public:
    // It starts at the combination of all first options, where the sums are `start`.
    Walker(const Blocks& blocks, const Split& split, Half half, const Effects& effects, const double* start);

    double cost() const { return costs_[depth_]; }
    // The least that the head of this tail costs.
    double reserve() const { return steps_[taken_[depth_ > 0]].reserve; }
    const double* sums() const { return &sums_[depth_ * width_]; }
    // The options other than firsts that it takes now.
    size_t depth() const { return depth_; }
    uint32_t option(size_t level) const { return steps_[taken_[level + 1]].option; }

    // False once there is no other.
    COVERPACK_INLINE bool advance(double room) {
        for (uint32_t k = steps_[taken_[depth_]].next_block;; k = taken_[depth_--] + 1) {
            const double most = room - reserve(), cost = costs_[depth_];
            const auto fits = [&] { return cost + steps_[k].cost <= std::min(most, steps_[k].ceiling); };
            if (!fits() && !steps_[k].starts_block) k = steps_[k].next_block;
            if (fits()) return take(k), true;
            if (depth_ == 0) return false;
        }
    }

    // Goes on to the next combination whose question has an answer, or for a short while. The questions
    // of a batch are all put before the first is answered, so that their reads from memory overlap. It adds
    // the number of combinations to `count`, and is false once there is no other.
    template <class Question, class Ask, class Answer>
    COVERPACK_INLINE bool search(double room, size_t& count, Ask ask, Answer answer) {
        Question questions[batch];
        for (size_t round = 0; round < 16; ++round) {
            const size_t depth = depth_;
            for (size_t level = 1; level <= depth; ++level) saved_[level] = taken_[level];
            size_t asked = 0;
            while (asked < batch && advance(room)) ask(questions[asked++]);
            count += asked;
            for (size_t k = 0; k < asked; ++k) {
                if (!answer(questions[k])) continue;
                for (depth_ = 0; depth_ < depth;) take(saved_[depth_ + 1]);
                for (size_t again = 0; again <= k; ++again) advance(room);
                return true;
            }
            if (asked < batch) return false;
        }
        return true;
    }

  private:
    static constexpr size_t batch = 32;

    struct Step {
        double cost, ceiling, reserve;
        uint32_t option, next_block;
        bool starts_block;
    };

    COVERPACK_INLINE void take(uint32_t k) {
        const double *before = sums(), *added = &effects_[k * width_];
        costs_[depth_ + 1] = costs_[depth_] + steps_[k].cost;
        taken_[++depth_] = k;
        double* after = &sums_[depth_ * width_];
        const double modulus = modulus_;
        for (size_t at = 0, width = width_; at < width; at += lanes) {
            const Pack sum = load(before + at) + load(added + at);
            store(after + at, sum >= modulus ? sum - modulus : sum);
        }
    }

    size_t width_, depth_ = 0;
    double modulus_;
    std::vector<Step> steps_;  // the first stands for the start, and the last never fits
    std::vector<double> effects_;
    std::vector<uint32_t> taken_, saved_;  // these four by depth
    std::vector<double> costs_, sums_;
};

// How many combinations, with so many sums each, the memory limit allows.
size_t most_stored(size_t width, const Monitor& monitor);

// All heads that fit the room.
struct Stored {
    // `take(sums, count)` gets the sums of the heads, in order, some at a time.
    Stored(const Blocks& blocks, const Split& split, const Effects& effects, double room, WorkCounter& work,
           const std::function<void(const double*, size_t)>& take);

    size_t size() const { return links.size(); }
    // Sets the point to a head and the walker's tail. False if the head does not end before the tail starts.
    bool join(uint32_t head, const Walker& tail, const Blocks& blocks, std::vector<double>& point) const;

    struct Link {
        uint32_t rest, option;  // the combination without its last option, and that
    };
    std::vector<Link> links;
    std::vector<double> costs;
    std::vector<uint32_t> block_of;  // by option
    bool is_complete = true;         // false if there are too many
};

// Sorts indices by their buckets. Returns where each bucket starts, and then where the last one ends.
std::vector<uint32_t> sort_by_bucket(const std::vector<uint32_t>& bucket_of, size_t buckets,
                                     std::vector<uint32_t>& order);

}  // namespace coverpack::general
