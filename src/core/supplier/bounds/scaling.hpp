// Where the prices start, how far each may move in a step, and how high it can usefully get. It only steers.
#pragma once

#include "base/work_counter.hpp"
#include "supplier/domain.hpp"

namespace coverpack::supplier {

class Scaling {
  public:
    Scaling(const Model& model, WorkCounter& counter);

    // About by how much the price of a row is in doubt.
    double worth(size_t row) const { return worths_[row]; }
    std::vector<double> first_prices(const Domain& domain) const;

    // Sets the steps and caps for a domain.
    void prepare(const Domain& domain, const Totals& totals);
    double step(size_t row) const { return rows_[row].scale; }
    double cap(size_t row) const { return rows_[row].cap; }
    void clamp(std::vector<double>& prices) const;

  private:
    struct Row {
        double scale, cap;
    };

    void cap_prices(const Domain& domain, uint32_t supplier, const Totals& totals);

    const Model& model_;
    WorkCounter& counter_;
    std::vector<double> worths_;
    std::vector<Row> rows_;
};

}  // namespace coverpack::supplier
