// The nodes that wait. The least bound goes first, which lifts the proved bound fastest. When they take too
// much memory the newest goes first instead, and a depth-first search adds few more.
#pragma once

#include <algorithm>
#include <vector>

#include "base/money.hpp"

namespace coverpack {

// A node has a `bound` and `bytes()`.
template <class Node>
class NodeQueue {
  public:
    explicit NodeQueue(size_t memory_limit) : memory_limit_(memory_limit) {}

    bool empty() const { return heap_.empty() && stack_.empty(); }
    bool is_short_of_memory() const { return bytes_ > memory_limit_ / 2; }
    bool is_out_of_memory() const { return bytes_ > memory_limit_; }

    double least_bound() const {
        double least = heap_.empty() ? infinity : heap_.front().bound;
        for (const Node& node : stack_) least = std::min(least, node.bound);
        return least;
    }

    // A node that is `urgent` comes out before those that are not.
    void push(Node node, bool is_urgent) {
        bytes_ += node.bytes();
        if (is_urgent || is_short_of_memory()) return stack_.push_back(std::move(node));
        heap_.push_back(std::move(node));
        std::push_heap(heap_.begin(), heap_.end(), is_later);
    }

    Node pop() {
        std::vector<Node>& from = stack_.empty() ? heap_ : stack_;
        if (stack_.empty()) std::pop_heap(heap_.begin(), heap_.end(), is_later);
        Node node = std::move(from.back());
        from.pop_back();
        bytes_ -= node.bytes();
        return node;
    }

  private:
    static bool is_later(const Node& a, const Node& b) { return a.bound > b.bound; }

    std::vector<Node> heap_, stack_;
    size_t memory_limit_, bytes_ = 0;
};

}  // namespace coverpack
