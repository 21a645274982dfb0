// Problems and numbers on their way between Python and the core.
#pragma once

#include "array.hpp"
#include "base/problem.hpp"

namespace coverpack::bindings {

// A problem with the arrays that it points into.
struct HeldProblem : Problem {
    HeldProblem() = default;
    HeldProblem(HeldProblem&&) = default;

    std::vector<Buffer> arrays;

    template <class T>
    const T* hold(Array<T>& array, size_t size) {
        if (array.size() != size) throw std::invalid_argument("an array has the wrong size");
        const T* data = array.data();
        arrays.push_back(std::move(array));
        return data;
    }
};

inline nb::object to_int(Int128 amount) {
    if (amount == static_cast<int64_t>(amount)) return nb::int_(static_cast<int64_t>(amount));
    return (nb::int_(static_cast<int64_t>(amount >> 64)) << nb::int_(64)) +
           nb::int_(static_cast<uint64_t>(amount));
}

inline Int128 from_int(const nb::int_& amount) {
    if (int64_t small = 0; nb::try_cast(amount, small)) return small;
    const Int128 high = nb::cast<int64_t>(amount >> nb::int_(64));
    return high * (Int128{1} << 64) + PyLong_AsUnsignedLongLongMask(amount.ptr());
}

inline nb::object to_number(const Money& money) {
    return money.rest() != 0 ? nb::float_(money.nearest()) : to_int(money.whole_part());
}

}  // namespace coverpack::bindings
