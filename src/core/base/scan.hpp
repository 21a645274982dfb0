#pragma once

#include <cstddef>
#include <cstdint>

namespace coverpack {

struct Extent {
    double least, most;  // of the values below +infinity; `least` is NaN if any value is
    bool endless;        // some value is +infinity
    int decimals;        // the fewest that write every value in 15 digits or so; -1 if there are none
};

// One pass over an input array, for validation and for its grid.
Extent scan(const double* values, size_t count);
// The same, while it writes the values to `copy`.
Extent scan(const double* values, size_t count, double* copy);
Extent scan(const int64_t* values, size_t count, double* copy);
// The same for one value, which it writes `count` times.
Extent scan_repeated(double value, size_t count, double* copy);

// Writes whole numbers from 0 to 2^53 as integers.
void to_integers(const double* values, size_t count, int64_t* integers);

// The first place at which `lower` is above `upper`, or else `count`.
size_t first_above(const double* lower, const double* upper, size_t count);

}  // namespace coverpack
