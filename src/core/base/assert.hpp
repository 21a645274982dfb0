#pragma once

#include <cassert>

// States an invariant. The sanitizer build checks it; other builds only compile the condition.
#ifdef NDEBUG
#define COVERPACK_ASSERT(...) static_cast<void>(false && (__VA_ARGS__))
#else
#define COVERPACK_ASSERT(...) assert((__VA_ARGS__))
#endif
