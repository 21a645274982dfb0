# clang-cl takes GCC's options behind a prefix.
list(TRANSFORM CORE_FLAGS PREPEND "/clang:")

# 128-bit integers are divided, and turned into doubles and back, by routines that Microsoft's runtime lacks.
# They come from Clang's own, which has two possible places.
execute_process(COMMAND "${CMAKE_CXX_COMPILER}" /clang:-print-resource-dir
                OUTPUT_VARIABLE CLANG_FOLDER OUTPUT_STRIP_TRAILING_WHITESPACE)
file(TO_CMAKE_PATH "${CLANG_FOLDER}" CLANG_FOLDER)
find_library(CLANG_BUILTINS NAMES clang_rt.builtins-x86_64 clang_rt.builtins
             PATHS "${CLANG_FOLDER}/lib/windows" "${CLANG_FOLDER}/lib/x86_64-pc-windows-msvc"
             NO_DEFAULT_PATH REQUIRED)
target_link_libraries(core PUBLIC "${CLANG_BUILTINS}")
