#pragma once

#include <cstdlib>  // defines __GLIBC__

// Marks a hot function to be compiled, with everything it calls, for both the baseline and AVX2.
// The loader picks one for the processor at hand, so the default build stays portable.
// GCC takes a call to such a function to be noexcept: let no exception leave it.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define COVERPACK_VECTORISED __attribute__((target_clones("default", "arch=x86-64-v3"), flatten))
#else
#define COVERPACK_VECTORISED
#endif
