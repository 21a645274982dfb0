# The quickest build from nothing. A compiler spends much of its time on the standard headers and on templates
# that most files share, so it gets few files: the core as three of about equal weight, which keep two or more
# processors busy to the end, and the bindings and nanobind's library as one each.

set_target_properties(core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS CORE_SOURCES)
  file(RELATIVE_PATH name "${PROJECT_SOURCE_DIR}/src/core" "${source}")
  if(name MATCHES "^(general|quotas|tender|schemes)/")
    set(group first)
  elseif(name MATCHES "^(supplier|assignment|bids|cells)/")
    set(group second)
  else()
    set(group third)
  endif()
  set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${group})
endforeach()

set(WHOLE_TARGETS ${FRONT})
foreach(library nanobind-static nanobind-static-abi3)
  if(TARGET ${library})
    list(APPEND WHOLE_TARGETS ${library})
  endif()
endforeach()
set_target_properties(${WHOLE_TARGETS} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

# Of what -O3 adds, the searches gain by the work on loops, while the rest only takes time to compile.
# The same goes for some passes of -O2.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT COVERPACK_SANITIZE)
  string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
  foreach(pass code-hoisting crossjumping cse-follow-jumps devirtualize dse gcse ipa-icf partial-inlining
               reorder-blocks-and-partition rerun-cse-after-loop thread-jumps tree-tail-merge tree-vrp)
    string(APPEND CMAKE_CXX_FLAGS_RELEASE " -fno-${pass}")
  endforeach()
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    string(APPEND CMAKE_CXX_FLAGS_RELEASE " -fno-schedule-insns2")
  endif()
  target_compile_options(core PRIVATE -pipe -ftree-vectorize -fvect-cost-model=dynamic -fpeel-loops -funswitch-loops
                                      -fsplit-loops -fversion-loops-for-strides)
  # It collects its garbage less often, for some 300 MB more of memory.
  target_compile_options(core PRIVATE --param=ggc-min-heapsize=524288)
  # Without those passes, GCC cannot tell which paths are possible.
  target_compile_options(core PRIVATE -Wno-maybe-uninitialized)
endif()
