// Reads problems.txt. Each line is a name and its values:
//
//   problem NAME                 starts a problem
//   lower 0 20 ...               a field of `Problem` or `BidProblem`, with structs laid out field by field
//   optimum COST                 absent if there is no solution
//   run METHOD NAME=VALUE ...    settings under which that method runs; a method's value is 1 or 0
#pragma once

#include <istream>
#include <map>
#include <string>
#include <vector>

#include "base/settings.hpp"
#include "bids/problem.hpp"

namespace coverpack::tests {

struct Run {
    std::string text;
    Method method = Method::none;
    Settings settings;
};

class Case {
  public:
    std::string name, optimum;
    std::vector<Run> runs{Run{"the defaults", Method::none, {}}};

    void read(const std::string& field, std::istream& values);

    bool is_by_bid() const { return lists_.count("items") > 0; }
    BidProblem by_bid();
    Problem by_cell();  // points into this case

  private:
    std::map<std::string, std::vector<double>> lists_;
    std::vector<int8_t> forced_;
    std::vector<int64_t> window_start_, min_per_item_, max_per_item_;
    std::vector<Window> windows_;
};

std::vector<Case> read_cases(std::istream& file);

const char* name_of(Method method);

}  // namespace coverpack::tests
