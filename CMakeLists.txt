cmake_minimum_required(VERSION 3.18...4.0)
project(coverpack LANGUAGES CXX)

option(COVERPACK_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(COVERPACK_WERROR "Treat compiler warnings as errors" OFF)
option(COVERPACK_UNITY "Compile the core as three files: quicker afresh, slower after one edit" ON)
option(COVERPACK_NATIVE_TESTS "Build tests/native, which needs no Python, in place of the module" OFF)

if(CMAKE_CXX_COMPILER_ID STREQUAL "MSVC")
  message(FATAL_ERROR "Microsoft's cl has no 128-bit integers or vector types. Add \"C++ Clang tools for Windows\" "
                      "in the Visual Studio installer, and build with clang-cl: see docs/install.md.")
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

find_package(Threads REQUIRED)

# nanobind optimises its own target for size, so the hot loops are a library of their own.
file(GLOB_RECURSE CORE_SOURCES CONFIGURE_DEPENDS src/core/*.cpp)
add_library(core STATIC ${CORE_SOURCES})
target_include_directories(core PUBLIC src/core)
target_link_libraries(core PUBLIC Threads::Threads)

# Neither math flag changes a result; they let floor() and comparisons vectorise.
set(CORE_FLAGS -Wall -Wextra -Wno-psabi -fno-math-errno -fno-trapping-math -fopenmp-simd)
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  # A loop that stays scalar is no fault, and `&` on conditions is meant: it saves a branch.
  list(APPEND CORE_FLAGS -Wno-unknown-warning-option -Wno-pass-failed -Wno-bitwise-instead-of-logical)
endif()
if(COVERPACK_WERROR)
  list(APPEND CORE_FLAGS -Werror)
endif()
if(MSVC)
  include(cmake/clang_cl.cmake)
endif()
target_compile_options(core PRIVATE ${CORE_FLAGS})

if(COVERPACK_SANITIZE)
  set(SANITIZERS -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_compile_options(core PUBLIC ${SANITIZERS} -Og -g1 -UNDEBUG -fno-omit-frame-pointer)
  target_compile_definitions(core PUBLIC COVERPACK_SANITIZE _GLIBCXX_ASSERTIONS)
  target_link_options(core PUBLIC ${SANITIZERS} LINKER:--wrap=__cpu_indicator_init)
endif()

if(COVERPACK_NATIVE_TESTS)
  file(GLOB NATIVE_TESTS CONFIGURE_DEPENDS tests/native/*.cpp)
  add_executable(native_tests ${NATIVE_TESTS})
  target_compile_options(native_tests PRIVATE ${CORE_FLAGS})
  set(FRONT native_tests)
else()
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
  find_package(nanobind CONFIG REQUIRED)
  file(GLOB BINDINGS CONFIGURE_DEPENDS src/bindings/*.cpp)
  if(SKBUILD_SABI_COMPONENT)
    nanobind_add_module(_core NOSTRIP STABLE_ABI ${BINDINGS})
  else()
    nanobind_add_module(_core NOSTRIP ${BINDINGS})
  endif()
  install(TARGETS _core LIBRARY DESTINATION coverpack)
  set(FRONT _core)
endif()
target_link_libraries(${FRONT} PRIVATE core)

if(COVERPACK_UNITY)
  include(cmake/unity.cmake)
endif()
