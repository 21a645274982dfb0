// Floating point against 128-bit integers, and those against their own identities.
#include "base/precise_dot.hpp"
#include "base/random.hpp"
#include "base/safe.hpp"
#include "native.hpp"

namespace coverpack::tests {
namespace {

// Of either sign, below 2^bits in size. Half lie next to a power of two, or to a point between two halves.
double awkward(Random& random, size_t bits) {
    const auto power = [&] { return std::ldexp(1, static_cast<int>(random.below(bits))); };
    const double size = random.below(2) ? std::floor(std::ldexp(random.fraction(), static_cast<int>(bits)))
                                        : power() + power() - static_cast<double>(1 + random.below(2));
    return random.below(2) ? size : -size;
}

// In units of 2^-shift.
Int128 exactly(double value, int shift = 0) { return static_cast<Int128>(std::ldexp(value, shift)); }
Int128 exactly(DoubleDouble value, int shift = 0) {
    return exactly(value.high, shift) + exactly(value.low, shift);
}

void test_wide_integers(Random& random) {
    const Int128 a = whole(awkward(random, 53)), b = whole(std::abs(awkward(random, 52))) + 2;
    const Int128 rest = a < 0 ? -1 : 1, product = a * b;
    expect((product + rest) / b == a && (product + rest) % b == rest, "128-bit division");
    expect(static_cast<double>(product) == static_cast<double>(a) * static_cast<double>(b),
           "128 bits round to the nearest double");
    expect(exactly(DoubleDouble::of(product + rest)) == product + rest, "106 bits fit two doubles");
}

void test_error_free_operations(Random& random) {
    const double a = awkward(random, 53), b = awkward(random, 53);
    expect(exactly(DoubleDouble::sum(a * 0x1p40, b)) == exactly(a, 40) + whole(b), "an exact sum");
    for (const int shift : {0, 60, 1074, -900}) {
        const double scaled = std::ldexp(a, -shift), rounded = DoubleDouble::product(scaled, b).high;
        expect(exactly(DoubleDouble::product(scaled, b), shift) == whole(a) * whole(b), "an exact product");
        expect(exactly({rounded, product_error_by_halves(scaled, b, rounded)}, shift) == whole(a) * whole(b),
               "an exact product by halves");
    }
}

// The prices are in units of 2^-20. Every other sum cancels but for the last digit of each price.
void test_enclosures(Random& random) {
    const size_t count = 1 + random.below(20), signs = 1 + random.below(2);
    Int128 truth = 0;
    double value = 0, size = 0;
    safe::Sum running;
    safe::PreciseSum precise;
    Money money;
    for (size_t k = 0; k < count; ++k) {
        const double units = awkward(random, 52), quantity = awkward(random, 45);
        for (size_t sign = 0; sign < signs; ++sign) {
            const double price = (sign ? 1 - units : units) * 0x1p-20;
            truth += exactly(price, 20) * whole(quantity);
            value += price * quantity, size += std::abs(price * quantity);
            running.add(price * quantity);
            precise.add_product(price, quantity);
            money.add(price, quantity);
        }
    }
    const auto encloses = [&](double lower, double upper) {
        return exactly(std::ceil(lower * 0x1p20)) <= truth && truth <= exactly(std::floor(upper * 0x1p20));
    };
    const auto operations = static_cast<double>(count * signs);
    expect(encloses(safe::lower(value, size, operations), safe::upper(value, size, operations)),
           "a plain sum");
    expect(encloses(running.lower(), running.upper()), "a running sum");
    const double nearest = static_cast<double>(truth) * 0x1p-20,
                 slack = std::abs(nearest) * 0x1p-51 + size * 0x1p-90;
    expect(encloses(precise.lower(), nearest + slack) && precise.lower() >= nearest - slack, "a precise sum");
    expect(std::abs(money.nearest() - nearest) <= slack, "a sum of money");
}

void test_precise_dot(Random& random) {
    double a[dot_length], b[dot_length], size = 0;
    const size_t count = 1 + random.below(dot_length);
    Int128 truth = 0;
    for (size_t k = 0; k < count; ++k) {
        a[k] = awkward(random, 53), b[k] = awkward(random, 50);
        truth += whole(a[k]) * whole(b[k]), size += std::abs(a[k] * b[k]);
    }
    DoubleDouble total;
    add_dot(a, b, count, safe::upper(size, dot_length), total);
    expect(std::abs(static_cast<double>(exactly(total) - truth)) <= size * 0x1p-90, "a precise dot product");
}

void test_edges() {
    expect(safe::below(1) == 1 - 0x1p-53 && safe::above(1) == 1 + 0x1p-52 && safe::above(0) > 0,
           "neighbours");
    expect(safe::round_up(-3.5, 3) == -3 && safe::round_up(0x1p51 + 0.5, 1) == 0x1p51 + 1, "rounding up");
    const DoubleDouble endless = DoubleDouble::product(infinity, 2) + DoubleDouble::sum(1, 2);
    expect(endless.high == infinity && endless.low == 0 && safe::lower_sum(infinity, 1) == infinity,
           "infinity stays");
}

}  // namespace

void test_arithmetic() {
    Random random(1);
    for (int round = 0; round < 5000; ++round) {
        test_wide_integers(random);
        test_error_free_operations(random);
        test_enclosures(random);
        test_precise_dot(random);
    }
    test_edges();
}

}  // namespace coverpack::tests
