cmake_minimum_required(VERSION 3.18...4.0)
project(coverpack LANGUAGES CXX)

option(COVERPACK_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(COVERPACK_WERROR "Treat compiler warnings as errors" OFF)

if(MSVC)
  message(FATAL_ERROR "coverpack needs GCC or Clang, for their 128-bit integers. On Windows, use WSL.")
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

# nanobind optimises its own target for size, so the hot loops are a library of their own.
file(GLOB_RECURSE CORE_SOURCES CONFIGURE_DEPENDS src/core/*.cpp)
add_library(core STATIC ${CORE_SOURCES})
target_include_directories(core PUBLIC src/core)
target_link_libraries(core PUBLIC Threads::Threads)
# Neither math flag changes a result; they let floor() and comparisons vectorise.
target_compile_options(core PRIVATE -Wall -Wextra -Wno-psabi -fno-math-errno -fno-trapping-math -fopenmp-simd)
if(COVERPACK_WERROR)
  target_compile_options(core PRIVATE -Werror)
endif()
if(COVERPACK_SANITIZE)
  set(SANITIZERS -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_compile_options(core PUBLIC ${SANITIZERS} -O1 -g1 -UNDEBUG -fno-omit-frame-pointer)
  target_compile_definitions(core PUBLIC COVERPACK_SANITIZE _GLIBCXX_ASSERTIONS)
  target_link_options(core PUBLIC ${SANITIZERS} LINKER:--wrap=__cpu_indicator_init)
endif()

file(GLOB BINDINGS CONFIGURE_DEPENDS src/bindings/*.cpp)
nanobind_add_module(_core ${BINDINGS})
target_link_libraries(_core PRIVATE core)
install(TARGETS _core LIBRARY DESTINATION coverpack)
