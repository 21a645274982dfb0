#pragma once

#include "general/program/formulation.hpp"

namespace coverpack::general {

// Adds the constraints for a problem's totals, rows and rebates to a formulation that has all its columns.
// Throws std::invalid_argument if a row's sum could pass what 128 bits hold.
void add_rules(const BidProblem& problem, Formulation& formulation);

}  // namespace coverpack::general
