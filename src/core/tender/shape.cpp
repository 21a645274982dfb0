#include "base/settings.hpp"
#include "tender/solve.hpp"

namespace coverpack::tender {
namespace {

constexpr size_t sample_size = 256;

// How many offers like those seen would meet a line.
class Sample {
  public:
    void add(double upper, double demand, double capacity) {
        const double total = demand > 0 ? demand : capacity;
        if (upper > 0 && total > 0 && total < infinity) parts_ += std::min(1.0, upper / total), ++count_;
    }
    double offers_a_line() const { return parts_ > 0 ? count_ / parts_ : infinity; }

  private:
    double parts_ = 0, count_ = 0;
};

// The search for few dimensions is the faster where each line is shared among many items.
template <class Measure>
bool is_tender(size_t lines, const Settings& settings, Measure offers_a_line) {
    const bool is_due =
        lines >= settings.fewest_lines && offers_a_line() <= std::max(3.0, static_cast<double>(lines) / 16);
    return settings.wants(Method::line_decomposition, is_due);
}

}  // namespace

bool suits(const Problem& problem, const Settings& settings) {
    return !problem.is_assignment() && is_tender(problem.m, settings, [&] {
        Sample sample;
        const size_t items = std::max<size_t>(16, 16 * sample_size / problem.m / 4);
        for (size_t item = 0; item < problem.n; item += problem.n / items + 1) {
            for (size_t j = 0, cell = item * problem.m; j < problem.m; ++j, ++cell) {
                if (const size_t count = problem.window_count(cell))
                    sample.add(problem.window(cell, count - 1).upper, problem.demand[j], problem.capacity[j]);
            }
        }
        return sample.offers_a_line();
    });
}

bool suits(const BidProblem& problem, const Settings& settings) {
    return is_tender(problem.dimensions(), settings, [&] {
        Sample sample;
        for (size_t b = 0; b < problem.bids.size(); b += problem.bids.size() / sample_size + 1) {
            const Bid& bid = problem.bids[b];
            if (bid.windows.size() > 0)
                sample.add(problem.windows[bid.windows.stop - 1].upper, problem.demand[bid.dimension],
                           problem.capacity[bid.dimension]);
        }
        return sample.offers_a_line();
    });
}

}  // namespace coverpack::tender
