#include "array.hpp"

#include <array>
#include <utility>

namespace coverpack::bindings {
namespace {

// Looked up as the module loads, and never released.
nb::handle numpy_array, numpy_empty, numpy_require, dtypes[4];

}  // namespace

void load_numpy() {
    const nb::module_ numpy = nb::module_::import_("numpy");
    numpy_array = nb::object(numpy.attr("ndarray")).release();
    numpy_empty = nb::object(numpy.attr("empty")).release();
    numpy_require = nb::object(numpy.attr("require")).release();
    nb::handle* dtype = dtypes;
    for (const char* name : {"bool", "int8", "int64", "float64"})
        *dtype++ = numpy.attr("dtype")(name).release();
}

bool Buffer::open(nb::handle array, bool strided) {
    PyBuffer_Release(&view_);
    if (PyObject_GetBuffer(array.ptr(), &view_,
                           (strided ? PyBUF_STRIDES : PyBUF_C_CONTIGUOUS) | PyBUF_FORMAT) == 0)
        return true;
    PyErr_Clear();
    view_ = {};
    return false;
}

nb::object empty_array(nb::handle shape, Element element) {
    return numpy_empty(shape, dtypes[static_cast<int>(element)]);
}

// The faults on fresh pages take several times as long as filling them, and the system's allocator is slow to
// learn that a loop frees and takes blocks of one size. So the latest few of middling size are held, under
// the GIL, and one that all others have let go of serves again.
nb::object spare_bytes(size_t size) {
    constexpr size_t least = size_t{1} << 17, most = size_t{1} << 23;
    static std::array<nb::handle, 4> held;
    static size_t oldest = 0;
    for (const nb::handle bytes : held) {
        if (size >= least && bytes.is_valid() && Py_REFCNT(bytes.ptr()) == 1 && nb::len(bytes) == size)
            return nb::borrow(bytes);
    }
    nb::object bytes = nb::steal(PyBytes_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(size)));
    if (!bytes.is_valid()) throw nb::python_error();
    if (size >= least && size <= most) std::exchange(held[oldest++ % held.size()], bytes.inc_ref()).dec_ref();
    return bytes;
}

nb::object frozen_array(nb::handle shape, Element element, nb::handle bytes, size_t offset) {
    return numpy_array(shape, dtypes[static_cast<int>(element)], bytes, offset);
}

bool is_array(nb::handle value) { return value.type().is(numpy_array); }

nb::object converted(nb::handle values, Element element) {
    return numpy_require(values, dtypes[static_cast<int>(element)], "CA");
}

}  // namespace coverpack::bindings
