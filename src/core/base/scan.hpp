#pragma once

#include <cstddef>

namespace coverpack {

struct Extent {
    double least, most;  // of the values below +infinity; `least` is NaN if any value is
    bool endless;        // some value is +infinity
    int decimals;        // the fewest that write every value in 15 digits or so; -1 if there are none
};

// One pass over an input array, for validation and for its grid.
Extent scan(const double* values, size_t count);

}  // namespace coverpack
