// numpy arrays on their way in and out. They go through the buffer protocol, which takes a fraction of the
// time of nanobind's own arrays, and that shows in the solve of a small problem.
#pragma once

#include <nanobind/nanobind.h>

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

namespace coverpack::bindings {

namespace nb = nanobind;

// The memory of an array in C order. It keeps the array alive, and needs the GIL to end.
class Buffer {
  public:
    Buffer() = default;
    Buffer(Buffer&& other) noexcept { *this = std::move(other); }
    Buffer& operator=(Buffer&& other) noexcept { return std::swap(view_, other.view_), *this; }
    ~Buffer() { PyBuffer_Release(&view_); }

    // False, with no error set, unless it is such an array. With `strided`, it may be in any order.
    bool open(nb::handle array, bool strided = false);

    template <class T>
    bool holds() const {
        if (view_.itemsize != sizeof(T) || view_.format[1] != 0) return false;
        const char code = view_.format[0];
        if (std::is_integral_v<T> && sizeof(T) == 8) return code == 'l' || code == 'q';
        return code == (std::is_same_v<T, double> ? 'd' : std::is_same_v<T, bool> ? '?' : 'b');
    }

    void* memory() const { return view_.buf; }
    size_t size() const { return static_cast<size_t>(view_.len / view_.itemsize); }
    size_t ndim() const { return static_cast<size_t>(view_.ndim); }
    size_t shape(size_t axis) const { return static_cast<size_t>(view_.shape[axis]); }
    ptrdiff_t stride(size_t axis) const { return view_.strides[axis]; }
    bool is_in_order() const { return PyBuffer_IsContiguous(&view_, 'C'); }

  private:
    Py_buffer view_{};
};

enum class Element { boolean, int8, int64, float64 };

template <class T>
inline constexpr Element element_of = std::is_same_v<T, double>   ? Element::float64
                                      : std::is_same_v<T, bool>   ? Element::boolean
                                      : std::is_same_v<T, int8_t> ? Element::int8
                                                                  : Element::int64;

// numpy.empty and numpy.require.
nb::object empty_array(nb::handle shape, Element element);
nb::object converted(nb::handle values, Element element);

// Whether it is a numpy array, and of no subclass.
bool is_array(nb::handle value);

// Bytes of this size, with any content, that nothing else can reach.
nb::object spare_bytes(size_t size);

// New bytes that hold `count` elements, which fill(first element) sets.
template <class T, class Fill>
nb::object make_bytes(size_t count, Fill fill) {
    nb::object bytes = spare_bytes(count * sizeof(T));
    fill(reinterpret_cast<T*>(PyBytes_AsString(bytes.ptr())));
    return bytes;
}

// A read-only array that lives in such bytes.
nb::object frozen_array(nb::handle shape, Element element, nb::handle bytes, size_t offset = 0);

// An argument that is read in place. One of another type or layout is copied first.
template <class T>
struct Array : Buffer {
    const T* data() const { return static_cast<const T*>(memory()); }
};

// A new array, of which fill(first element) sets all elements.
template <class T, class Fill>
nb::object make_array(nb::handle shape, Fill fill) {
    nb::object array = empty_array(shape, element_of<T>);
    Buffer buffer;
    if (!buffer.open(array)) throw std::bad_alloc();
    fill(static_cast<T*>(buffer.memory()));
    return array;
}

template <class T, class Value>
nb::object to_array(const std::vector<Value>& values) {
    return make_array<T>(nb::int_(values.size()),
                         [&](T* to) { std::copy(values.begin(), values.end(), to); });
}

}  // namespace coverpack::bindings

template <class T>
struct nanobind::detail::type_caster<coverpack::bindings::Array<T>> {
    NB_TYPE_CASTER(coverpack::bindings::Array<T>, const_name("numpy.ndarray"))

    template <class Flags>
    bool from_python(handle source, Flags, cleanup_list*) noexcept {
        if (value.open(source) && value.template holds<T>()) return true;
        try {
            return value.open(coverpack::bindings::converted(source, coverpack::bindings::element_of<T>));
        } catch (const python_error&) {
            return false;
        }
    }
};
