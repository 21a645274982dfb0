// The rows on selected items, such as a limit on their number. Each has a price, which is positive where
// `at_least` binds and negative where `at_most` does.
#pragma once

#include "tender/bounds/duals.hpp"

namespace coverpack::tender {

class PricedRows {
  public:
    // Decides the items that a row leaves no choice, and takes the rows that can still be broken.
    // False if one cannot hold.
    bool load(const Tender& tender, const Duals& duals, Sides& sides);
    void save(Duals& duals) const;

    // As for `PricedLines`.
    void ascend(Supplier* suppliers);
    void evaluate(Tally& tally, double* reduced) const;

    size_t size() const { return terms_.size(); }

  private:
    struct Priced {
        double price, at_least, at_most;  // less what the open items add
        Span terms;
        uint32_t index;
    };

    bool take(const Tender& tender, uint32_t index, double price, Sides& sides, bool& has_decided);

    std::vector<Priced> rows_;
    std::vector<Term> terms_;
};

}  // namespace coverpack::tender
