#pragma once

#include <functional>
#include <vector>

#include "base/work_counter.hpp"
#include "selection/meet_in_middle/hash_grid.hpp"

namespace coverpack::selection {

// A hash join. It stores the cheap parts of the split by the cell of their shift. For each dear part it looks
// up those that complete it to a shift inside the filter's box, which is the smaller the more of the spare
// the dear part has spent. It finds each set of flips that is within the split's reach and passes the filter.
class Join {
  public:
    static constexpr size_t most_items = 512;
    static constexpr size_t bytes_a_set = 32;
    static constexpr size_t shares = 8;  // of the scan, which may run side by side

    // Called with the items that are flipped. It returns the effort that it took, in probes.
    using Match = std::function<size_t(const std::vector<uint32_t>&)>;

    // The costs are the split's.
    Join(const BoundFilter& filter, const HashGrid& grid, const std::vector<double>& costs,
         const Split& split, double cutoff);

    // Both return false if they gave up, at the monitor's word or past the limit.
    bool store(size_t most_stored, WorkCounter& work);
    bool scan(size_t share, const Match& match, size_t most_effort, WorkCounter& work) const;

  private:
    static constexpr size_t axes = HashGrid::most_rows;
    // The spare is cut into units, and a flip is charged the whole units in its cost.
    static constexpr int units = 4095, units_a_box = 128;

    using Shift = std::array<int64_t, axes>;
    // A stored set as one vector: its shifts, coarsened and modulo 2^16, its charge, and its last item
    // plus 1.
    using Sketch = uint16_t __attribute__((vector_size(16)));

    struct Flips {
        double cost = 0;
        int charge = 0;
        Shift shift{};

        Flips operator+(const Flips& other) const;
    };
    struct Box {
        Shift low{}, high{};
    };
    class Scan;

    template <class Visit>
    bool extend(const Flips& set, size_t from, uint32_t place, Visit& visit) const;
    uint64_t cell_of(const Shift& shift) const;
    size_t key_of(uint64_t cell) const;

    const HashGrid& grid_;
    const Split& split_;
    std::vector<Flips> items_;
    std::array<Box, units / units_a_box + 1> boxes_;  // of the shift, by the units that are left
    std::array<int, axes> coarsening_{};              // in bits
    int key_bits_ = 0;
    std::vector<uint64_t> present_;  // one bit a key, small enough to stay in cache
    std::vector<uint32_t> starts_;   // of the buckets, each of which takes several keys
    std::vector<Sketch> sketches_;
    std::vector<uint32_t> parents_;  // where the set without its last item is
};

}  // namespace coverpack::selection
