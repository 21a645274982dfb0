// The methods that run beside the probes, each with a share of the work. They find solutions early, which a
// time limit or a gap needs and which keeps a probe from aiming too high. The first two may end the search.
#pragma once

#include "base/random.hpp"
#include "general/clique_search.hpp"
#include "general/context.hpp"
#include "general/tree/team.hpp"

namespace coverpack::general {

class Helpers {
  public:
    explicit Helpers(Context& context) : context_(context), root_(context.root) {}

    // Depth-first search of the whole program, from where it last paused.
    void dive(uint64_t work);
    // Gives each method what it is owed.
    void catch_up();

  private:
    void search_cliques(uint64_t work);
    void search_neighbourhood();

    Context& context_;
    const CorePointer root_;
    std::optional<Team> diver_;
    std::unique_ptr<CliqueSearch> cliques_;
    bool has_sought_cliques_ = false;
    Random random_;
    double size_ = 30;            // of the next neighbourhood
    size_t barren_searches_ = 0;  // of neighbourhoods, since one helped
    uint64_t dive_work_ = 0, clique_work_ = 0, neighbourhood_work_ = 0;
    uint64_t next_neighbourhood_ = 0;  // in the work of the probes
};

}  // namespace coverpack::general
