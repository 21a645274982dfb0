// The lines whose ways are listed. Each pays a charge to every item that it uses, and takes the way that is
// cheapest with those charges. That sees the gaps between windows: at the best charges it is the bound of the
// Dantzig-Wolfe decomposition by line.
#pragma once

#include "tender/bounds/duals.hpp"

namespace coverpack::tender {

class ListedLines {
  public:
    void clear(const Tender& tender);
    // As for `PricedLines`. The lines must come in rising order.
    bool load(const Tender& tender, uint32_t index, const Duals& duals, Sides& sides,
              const Supplier* suppliers, Tally& settled);
    void save(Duals& duals) const;

    // Each line in turn shifts weight to its cheapest way, and raises the charges of the items that it uses
    // by more than their share.
    void ascend(Supplier* suppliers);
    void evaluate(Tally& tally, double* reduced) const;

    size_t cramped() const;
    // The lines that ran out of ways, or nearly, at the last `load`.
    const std::vector<uint32_t>& exhausted() const { return exhausted_; }
    size_t size() const { return options_.size() + slots_.size(); }
    size_t scanned() const { return scanned_; }

  private:
    static constexpr size_t most_slots = 4;  // leaving out further items only lowers the bound

    // A way, by the slots of its undecided items. Slot 0 fills up, and is never charged.
    struct Option {
        double cost, weight;
        std::array<uint32_t, most_slots> slots;
        uint32_t position;
    };
    // An undecided item within one line.
    struct Slot {
        uint32_t item, options;
        double use;
    };
    struct Listed {
        Span options, slots;
        double step;
        uint32_t index;
        bool is_cut;
    };

    double value(const Option& option, const double* charges) const {
        const auto& at = option.slots;
        return option.cost + (charges[at[0]] + charges[at[1]]) + (charges[at[2]] + charges[at[3]]);
    }
    void take_ways(const Line& line, Sides& sides, Listed& listed);
    uint32_t slot_for(uint32_t item, const Listed& listed);
    void take_weights(const Listed& listed, const Duals& duals);
    void shift_weight(const Listed& line, const Supplier* suppliers);

    std::vector<Listed> lines_;
    std::vector<Option> options_;
    std::vector<Slot> slots_;
    std::vector<double> charges_, trials_;  // by slot
    std::vector<uint32_t> slot_of_, exhausted_;
    std::vector<float> given_;  // by item, the charge that the line being loaded starts from
    size_t next_charge_ = 0, next_weight_ = 0, scanned_ = 0;
};

}  // namespace coverpack::tender
