// The lines that are relaxed to their envelopes. Each has one price a unit, and offers an item what that
// price exceeds its segments by. This is the dual of the strong linear relaxation in Erlenkotter's condensed
// form.
#pragma once

#include "tender/bounds/duals.hpp"

namespace coverpack::tender {

class PricedLines {
  public:
    void clear();
    // Takes the segments near the price. A line that needs no undecided item only adds to `settled`.
    // Opens the items that it cannot do without, and is false if it cannot be met.
    bool load(const Tender& tender, uint32_t index, double price, Sides& sides, Tally& settled,
              double& loaded_price);
    void save(Duals& duals) const;

    // Moves each price in turn towards where the items' shares supply the need.
    void ascend(Supplier* suppliers);
    // Adds the lines' part of the bound, and takes what they offer off the items' reduced costs.
    void evaluate(Tally& tally, double* reduced) const;

    // How many prices have risen to the end of the segments that were taken.
    size_t cramped() const;
    size_t size() const { return entries_.size(); }
    size_t scanned() const { return scanned_; }

  private:
    struct Entry {
        double slope, width;
        uint32_t item;
    };
    struct Priced {
        double price, need;
        uint32_t first, index;  // its entries end with one of infinite width
        bool is_cut;
    };

    static double raised(const Entry* first, const Entry* next, double price, double deficit,
                         const Supplier* suppliers);
    static double lowered(const Entry* first, const Entry* next, double price, double excess,
                          const Supplier* suppliers);

    double move(Priced& line, double price, Supplier* suppliers) const;

    std::vector<Entry> entries_;
    std::vector<Priced> lines_;
    size_t scanned_ = 0;
};

}  // namespace coverpack::tender
