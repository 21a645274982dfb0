// Searches a core whose columns have few values by listing them, without a relaxation at each node. The two
// joins meet in the middle, and differ in how they find the stored combinations that complete a scanned one.
#pragma once

#include <functional>
#include <memory>

#include "base/settings.hpp"
#include "general/enumeration/halves.hpp"

namespace coverpack::general {

// Where an enumeration sends its points. It knows the room and the cost that are left.
//
// The lists also hold many points that are a little too dear. The best of those is kept as a spare, which
// often is the optimum, and then tells the next probe exactly how far to reach.
class Sink {
  public:
    // `keep` gets a point that meets all rows, and returns the cutoff from then on. A spare may cost up to
    // `leeway` more than the first cutoff.
    Sink(const Matrix& matrix, const Simplex& simplex, const Money& cutoff, double leeway,
         std::function<Money(const std::vector<double>&)> keep);

    // At least what the terms of a point that matters add up to, rounding allowed for.
    double room() const { return room_; }
    // The same, and its cost, for a point that matters or would be a better spare. Neither ever rises.
    double wide_room() const { return room_ + leeway_; }
    double most_cost() const { return most_cost_ + leeway_; }
    void offer(const std::vector<double>& point);
    // Passes the spare on, if no better point has come.
    void flush();

  private:
    void set_cutoff(const Money& cutoff);

    const Matrix& matrix_;
    std::function<Money(const std::vector<double>&)> keep_;
    double bound_, leeway_, room_ = 0, most_cost_ = 0;
    std::optional<std::vector<double>> spare_;
};

class Enumeration {
  public:
    virtual ~Enumeration() = default;
    // False if it gave up, for lack of work or memory.
    virtual bool run(Sink& sink, WorkCounter& work, uint64_t most_work) = 0;
    virtual Method method() const = 0;

    double expected_work = infinity;
};

// Each is null where it does not apply. The simplex has just proved a rough bound.
std::unique_ptr<Enumeration> plan_box_join(const Matrix& matrix, const Simplex& simplex, Blocks blocks,
                                           const Monitor& monitor);
std::unique_ptr<Enumeration> plan_pareto(const Matrix& matrix, const Blocks& blocks, double room);
std::unique_ptr<Enumeration> plan_residue_join(const Matrix& matrix, const Simplex& simplex,
                                               WorkCounter& work);

// The one that promises least work.
std::unique_ptr<Enumeration> plan_enumeration(const Matrix& matrix, const Simplex& simplex,
                                              WorkCounter& work);

}  // namespace coverpack::general
