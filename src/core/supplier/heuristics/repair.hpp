// Makes a solution of a plan: it takes off what a line does not need, fills what it lacks where that costs
// least, and then tries to do without each offer and each supplier. Only the final check decides.
#pragma once

#include "base/work_counter.hpp"
#include "supplier/bounds/bundle.hpp"
#include "supplier/heuristics/ledger.hpp"

namespace coverpack::supplier {

class Repair {
  public:
    Repair(const Model& model, WorkCounter& counter) : model_(model), counter_(counter), ledger_(model) {}

    // Returns about what the changed plan costs, or infinity. It only improves one that costs below
    // `hopeful`.
    double run(const Domain& domain, const Bundle& bundle, Plan& plan, double hopeful);

  private:
    struct Move {
        double score;
        uint32_t offer = none;
        double steps = 0;
    };

    void list_by_line(const Domain& domain);
    template <class Score>
    void consider(uint32_t offer, double steps, Move& best, Score score);
    void shed(uint32_t line);
    bool fill(uint32_t line, uint32_t barred);
    void begin_trial();
    void set(uint32_t offer, double steps);
    void empty(uint32_t offer);
    bool end_trial(uint32_t barred);
    bool try_pattern(const Menu& menu, uint32_t supplier, const Pattern& pattern);
    bool is_cheapest(const Range& range) const;
    bool improve(const Domain& domain, const Bundle& bundle);

    const Model& model_;
    WorkCounter& counter_;
    Ledger ledger_;
    std::vector<Span> lines_;
    std::vector<uint32_t> offers_, touched_;
    double change_ = 0;  // in cost, since the trial began
};

}  // namespace coverpack::supplier
