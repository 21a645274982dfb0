#include <fstream>
#include <iostream>
#include <stdexcept>

#include "native.hpp"

namespace {

size_t checks = 0, failures = 0;

}  // namespace

void coverpack::tests::expect(bool holds, const std::string& what) {
    ++checks;
    if (!holds && ++failures <= 50) std::cout << "FAILED: " << what << std::endl;
}

int main(int count, char** arguments) try {
    std::ifstream problems(count == 2 ? arguments[1] : "");
    if (!problems) throw std::runtime_error("give the path of problems.txt");
    coverpack::tests::test_arithmetic();
    coverpack::tests::test_threads();
    coverpack::tests::test_optima(problems);
    std::cout << checks << " checks, " << failures << " failed\n";
    return failures > 0;
} catch (const std::exception& error) {
    std::cout << "Error: " << error.what() << '\n';
    return 2;
}
