// Branch and bound for a knapsack with many conflicts, whose linear relaxation is weak and slow.
//
// A price on the capacity leaves an independent set problem, in which a clique yields at most one item. So
// the priced profits are covered by cliques, each at the height of its least member (Held, Cook and Sewell,
// 2012). A table of the knapsack without conflicts gives a second bound (Coniglio, Furini and San Segundo,
// 2021). All of it is in integers.
#pragma once

#include <memory>

#include "base/work_counter.hpp"
#include "general/program/program.hpp"

namespace coverpack::general {

class CliqueSearch {
  public:
    // Null unless the program has whole profits, one capacity, and otherwise only rows that allow one column.
    static std::unique_ptr<CliqueSearch> of(const Program& program, WorkCounter& work);

    // Goes on for about so much work, or until it finds a point that costs at most the cutoff: then true.
    bool run(const Money& cutoff, uint64_t work);
    std::vector<double> point() const;
    bool finished() const { return is_finished_; }
    double mean_conflicts() const { return mean_conflicts_; }

    CliqueSearch(const Program& program, const Constraint& capacity, WorkCounter& work);

  private:
    struct Vertex {
        int64_t profit, weight;
        uint32_t column;
    };
    struct Frame {
        int64_t profit, capacity;  // so far, and left
        uint32_t taken;            // the vertex that led here
    };

    void add_conflicts(const Constraint& capacity);
    void fill_table(int64_t capacity);
    uint32_t choose(int64_t wanted);
    uint32_t find_critical();
    int64_t cover(uint32_t critical, int64_t most);
    void take(uint32_t vertex);

    uint64_t* candidates() { return &candidates_[(frames_.size() - 1) * words_]; }
    const uint64_t* neighbours(uint32_t vertex) const { return &neighbours_[vertex * words_]; }

    const Program& program_;
    WorkCounter& work_;
    std::vector<Vertex> vertices_;  // by falling profit for their weight
    size_t words_;
    std::vector<uint64_t> neighbours_;
    std::vector<int32_t> table_;  // by vertex and capacity: the best profit from it on; empty if too large
    size_t table_width_ = 0;
    double mean_conflicts_ = 0;

    std::vector<Frame> frames_;
    std::vector<uint64_t> candidates_;  // by frame
    std::vector<uint64_t> left_, clique_;
    std::vector<int64_t> uncovered_;
    bool is_finished_ = false;
};

}  // namespace coverpack::general
