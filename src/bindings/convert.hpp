// Arrays and numbers on their way between Python and the core.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <stdexcept>
#include <utility>
#include <vector>

#include "base/problem.hpp"

namespace coverpack::bindings {

namespace nb = nanobind;

template <class T>
using Array = nb::ndarray<const T, nb::c_contig, nb::device::cpu>;

// A problem with the arrays that it points into.
struct HeldProblem : Problem {
    std::vector<nb::ndarray<nb::ro>> arrays;

    template <class T>
    const T* hold(const Array<T>& array, size_t size) {
        if (array.size() != size) throw std::invalid_argument("an array has the wrong size");
        arrays.emplace_back(array);
        return array.data();
    }
};

template <class Element, class T>
nb::object to_array(std::vector<T>&& values) {
    auto* owned = new std::vector<T>(std::move(values));
    nb::capsule owner(owned, [](void* held) noexcept { delete static_cast<std::vector<T>*>(held); });
    return nb::ndarray<nb::numpy, Element>(owned->data(), {owned->size()}, owner).cast();
}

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
