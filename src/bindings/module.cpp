// This folder alone knows both Python and the core. Its types are in coverpack/_core.pyi.
#include <nanobind/nanobind.h>

namespace coverpack::bindings {

void load_numpy();
void bind_problem(nanobind::module_& module);
void bind_plain(nanobind::module_& module);
void bind_checks(nanobind::module_& module);
void bind_bids(nanobind::module_& module);
void bind_run(nanobind::module_& module);
void bind_safe(nanobind::module_& module);
void bind_schemes(nanobind::module_& module);

}  // namespace coverpack::bindings

NB_MODULE(_core, module) {
    using namespace coverpack::bindings;
    // Problems that are still alive when the interpreter exits are no news to a user.
    nanobind::set_leak_warnings(false);
    load_numpy();
    bind_problem(module);
    bind_plain(module);
    bind_checks(module);
    bind_bids(module);
    bind_run(module);
    bind_safe(module);
    bind_schemes(module);
}
