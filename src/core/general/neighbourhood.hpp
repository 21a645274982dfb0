#pragma once

#include "base/random.hpp"
#include "general/core.hpp"

namespace coverpack::general {

// A box in which a small search may improve a point of the first program. It frees about `size` decisions and
// holds the others. It frees either those that short rows join to a random one, or those where the relaxation
// differs from the point or has a small reduced cost (Danna, Rothberg and Le Pape, 2005).
Box neighbourhood_of(const Core& core, const std::vector<double>& point, size_t size, Random& random);

}  // namespace coverpack::general
