// The safe bounds, for their tests.
#include "base/safe.hpp"

#include "convert.hpp"

namespace coverpack::bindings {

void bind_safe(nb::module_& module) {
    module.def("enclose_dot", [](Array<double> a, Array<double> b) {
        double value = 0, size = 0;
        safe::Sum running;
        safe::PreciseSum precise;
        const size_t count = std::min(a.size(), b.size());
        for (size_t k = 0; k < count; ++k) {
            const double term = a.data()[k] * b.data()[k];
            value += term, size += std::abs(term);
            running.add(term);
            precise.add_product(a.data()[k], b.data()[k]);
        }
        return nb::make_tuple(safe::lower(value, size, count), safe::upper(value, size, count),
                              running.lower(), running.upper(), precise.lower(), precise.room_below(0));
    });
    module.def("enclose_sum", [](double a, double b) {
        return nb::make_tuple(safe::lower_sum(a, b), safe::upper_sum(a, b), safe::below(a + b),
                              safe::above(a + b));
    });
    module.def("lower_product", [](double price, nb::int_ amount) {
        safe::PreciseSum product;
        product.add_product(price, from_int(amount));
        return product.lower();
    });
    module.def("round_up", &safe::round_up);
}

}  // namespace coverpack::bindings
