// The cheapest ways to meet one line: a knapsack problem with windows, packs and a limit on the number of
// offers.
//
// A depth-first branch and bound adds one window at a time, offers with the least slope first. Its bound
// pours what is missing into the chosen windows and the envelopes of the later offers, cheapest first.
#pragma once

#include "base/work_counter.hpp"
#include "tender/lines/envelope.hpp"

namespace coverpack::tender {

class LineSolver {
  public:
    LineSolver(const Tender& tender, WorkCounter& work) : tender_(tender), work_(work) {}

    struct Chosen {
        Window window;
        double pack, quantity;
        uint32_t item, bid;
    };

    // The least cost with the items that are not closed, infinite if there is none. `best` has the
    // quantities.
    double solve(const Line& line, const Sides& sides);
    const std::vector<Chosen>& best() const { return best_; }

    // A bound on that cost when each item that supplies pays its charge. It may give up with minus infinity.
    double bound(const Line& line, const Sides& sides, const double* charges, size_t most_nodes);

    // About `count` ways as in `Line::ways`, less those that a part of their items does no dearer.
    // Empty if it gives up.
    std::vector<Way> list(const Line& line, const Sides& sides, size_t count, size_t most_nodes);

  private:
    // The quantity and cost so far, and the size of that cost's terms.
    struct Load {
        double supply, cost, size;

        Load with(double quantity, double more) const {
            return {supply + quantity, cost + more, size + std::abs(more)};
        }
    };
    struct Candidate {
        const Offer* offer;
        double charge;
        size_t first_segment;
        double least_cost;        // that choosing it adds, if no offer pays; else minus infinity
        double limit = infinity;  // below what it costs to meet the line alone
    };

    bool search(const Line& line, const Sides& sides, const double* charges, size_t most_nodes);
    double least_cost(const Offer& offer, double charge) const;
    void gather(const Sides& sides, const double* charges);
    void extend(size_t first, Load load, double limit);
    template <class Visit>
    void with_each_window(size_t candidate, Load load, Visit visit);
    void try_each_alone(double limit);
    void pour(size_t position, Load load, double& limit);
    double relax(size_t first_chosen, size_t first_candidate, Load load);
    void record(Load load, double& limit);
    void record_way(double cost, double supply);
    void keep_cheapest_ways();

    const Tender& tender_;
    WorkCounter& work_;
    const Line* line_ = nullptr;
    Envelope envelope_;
    std::vector<Segment> segments_;  // whose `bid` is a candidate's position
    std::vector<Candidate> candidates_;
    std::vector<uint32_t> rank_;
    std::vector<Chosen> chosen_, best_;  // by rising unit cost
    std::vector<Way> ways_;
    Sides alone_;             // closed for an item that has a way to itself
    size_t wanted_ways_ = 0;  // 0 where only the best is wanted
    size_t nodes_left_ = 0;
    bool is_whole_ = true;
    double ceiling_ = infinity;  // only what costs at most this is still of interest
    double best_cost_ = infinity;
    double unseen_ = infinity;  // no way that was set aside costs less
};

}  // namespace coverpack::tender
