// Tests of the core without Python, for the systems that only an emulator can run here.
#pragma once

#include <istream>
#include <string>

namespace coverpack::tests {

// Counts a check, and reports it if it fails.
void expect(bool holds, const std::string& what);

void test_arithmetic();
void test_threads();
void test_optima(std::istream& problems);

}  // namespace coverpack::tests
