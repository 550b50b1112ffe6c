# The codec: plain C++ with no GNU Radio in it. -DNUPGA_GNURADIO=OFF builds it alone.

find_package(hwy 1.0 QUIET)
find_package(nlohmann_json 3.9 QUIET)
if(NOT hwy_FOUND OR NOT nlohmann_json_FOUND)
    message(FATAL_ERROR "Building needs Highway 1.0 and nlohmann-json 3.9, or later ones. Install "
                        "libhwy-dev and nlohmann-json3-dev, or add their prefix to CMAKE_PREFIX_PATH. "
                        "A wheel that `pip wheel` makes on another machine needs neither.")
endif()
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(nupga-codec OBJECT ${sources})
# Highway includes a source file once per instruction set, by its path from an include directory.
target_include_directories(nupga-codec PUBLIC "${PROJECT_SOURCE_DIR}/include"
                                              "${PROJECT_SOURCE_DIR}/lib" .)
target_link_libraries(nupga-codec PUBLIC hwy::hwy Threads::Threads
                      PRIVATE nlohmann_json::nlohmann_json)

# Every instruction set must round alike, so no multiply and add may be fused.
target_compile_options(nupga-codec PRIVATE -ffp-contract=off)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86|AMD64|amd64|i.86")
    # The kernels' least instruction set: it brings the byte shuffle.
    target_compile_options(nupga-codec PRIVATE -mssse3)
endif()

# The decoders say where to unroll and inline. -O3 would add minutes of compiling and no speed.
if(NUPGA_SANITIZE)
    set(kernel_options -fno-inline)
else()
    set(kernel_options $<$<CONFIG:Release>:-O2>)
endif()
set_source_files_properties(decoder/list/list_kernel.cc decoder/list/rated_kernel.cc
                            decoder/sc/sc_kernel.cc
                            PROPERTIES COMPILE_OPTIONS ${kernel_options}
                                       COMPILE_DEFINITIONS NUPGA_INLINES_FROM_THE_TOP)
set_source_files_properties(decoder/quantize.cc PROPERTIES COMPILE_OPTIONS ${kernel_options})
