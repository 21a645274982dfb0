// The bundle method's master problem, a quadratic programme over the weights of the known patterns. Each
// price lies a step from the centre for each unit that the blend lacks in its row. A supplier at a time,
// weight moves from the dearest pattern to the cheapest until those prices make them tie.
#pragma once

#include "supplier/bounds/bundle.hpp"
#include "supplier/bounds/scaling.hpp"

namespace coverpack::supplier {

class Blend {
  public:
    explicit Blend(WorkCounter& counter) : counter_(counter) {}

    // Sets the weights and the next prices. Returns the bound that the patterns promise there.
    double propose(Bundle& bundle, const Domain& domain, const Scaling& scaling, std::vector<double>& prices);

  private:
    // A supplier with several patterns, as a dense matrix over the rows in which they differ.
    struct Block {
        std::vector<Column>* columns;
        size_t width, first_row, first_credit;
    };
    // A row's price is min(cap, max(0, base + low) + min(0, base + high)). Supply lowers the base.
    struct Rows {
        std::vector<double> base, step, low, high, cap;
        void resize(size_t size);
    };
    struct Use {
        double credit;
        uint32_t alike, place;  // how many patterns have that credit
    };

    void add_supplier(std::vector<Column>& columns);
    void add_block(std::vector<Column>& columns);
    void set_rows(const Bundle& bundle, const Domain& domain, const Scaling& scaling);
    double sweep(double negligible);
    double visit(const Block& block, double negligible);
    double promise(const Bundle& bundle, std::vector<double>& prices) const;

    WorkCounter& counter_;
    Rows rows_, local_;  // the latter holds each block's rows in turn, padded to whole packs
    std::vector<uint32_t> row_of_, touched_;
    std::vector<Block> blocks_;
    std::vector<double> credits_, prices_, supply_;
    std::vector<Use> uses_;
    double cost_ = 0;  // of the blend
    uint64_t work_ = 0;
};

}  // namespace coverpack::supplier
