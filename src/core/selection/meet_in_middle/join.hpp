#pragma once

#include <functional>
#include <vector>

#include "base/work_counter.hpp"
#include "selection/meet_in_middle/hash_grid.hpp"

namespace coverpack::selection {

// A hash join: it files the cheap subsets of one half of the items by the cell of their shift, and
// looks up, for each cheap subset of the other half, those that complete it to a shift inside the box.
//
// With the items on a circle, a diameter through two of them leaves two halves. Any set of flips that
// costs at most `reach` has, for one of the diameters, at most half of that on either side. So the
// diameters together miss nothing, and each takes about the square root of the work of listing all sets.
class Join {
  public:
    static constexpr size_t most_items = 256;
    static constexpr size_t bytes_a_subset = 64;  // with the slack of growing vectors

    // Called with the items that are flipped. It returns the effort that it took, in probes.
    using Match = std::function<size_t(const std::vector<uint32_t>&)>;

    // The costs of flipping the items rise with their place.
    Join(const BoundFilter& filter, const HashGrid& grid, const std::vector<double>& costs, double reach,
         Monitor& monitor);

    size_t diameters() const { return circle_.size() / 2; }
    // False if it gave up, at the monitor's word or past either limit.
    bool meet(size_t diameter, const Match& match, size_t most_stored, size_t most_effort);
    size_t effort() const { return work_.spent(); }

  private:
    using Mask = unsigned __int128;
    struct Flip {
        double cost;
        uint32_t item;
        HashGrid::Vector shift;
    };
    struct Entry {
        uint64_t mask[2];
        uint32_t key, next;
    };

    std::vector<Flip> half_from(size_t start) const;
    template <class Visit>
    bool walk_half(const std::vector<Flip>& half, Visit& visit);
    template <class Visit>
    bool walk(const std::vector<Flip>& half, size_t from, double spare, const HashGrid::Vector& shift,
              Mask mask, Visit& visit);
    void index();
    void look_up(uint64_t key, Mask mask, const Match& match);

    const HashGrid& grid_;
    double reach_;
    std::vector<Flip> circle_, filed_, sought_;
    std::vector<Entry> entries_;
    std::vector<uint32_t> heads_, flipped_;
    std::vector<uint64_t> present_;  // one bit a key, small enough to stay in cache
    WorkCounter work_;
};

}  // namespace coverpack::selection
