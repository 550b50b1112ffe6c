cmake_minimum_required(VERSION 3.22)

file(STRINGS python/nupga/_version.py version_line REGEX "^__version__")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(
    gr-nupga
    VERSION ${version}
    DESCRIPTION "Polar codes of any length for GNU Radio"
    LANGUAGES CXX)

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(NupgaImport)

set(with_gnuradio ON)
if(SKBUILD)
    nupga_pip_sees_gnuradio(with_gnuradio)
endif()
option(NUPGA_GNURADIO "Build the GNU Radio blocks; OFF leaves only the codec" ${with_gnuradio})
option(NUPGA_PYTHON "Build the Python package (needs NUPGA_GNURADIO, or pip)" ON)
option(NUPGA_TESTS "Build the C++ test programs by default" OFF)

include(NupgaCompiler)

add_subdirectory(lib/codec)
if(NUPGA_GNURADIO)
    include(NupgaGnuradio)
endif()
if(NUPGA_GNURADIO OR SKBUILD)
    add_subdirectory(lib)
    if(NUPGA_PYTHON)
        include(NupgaPython)
        add_subdirectory(python)
    endif()
    include(NupgaInstall)
endif()

enable_testing()
add_subdirectory(tests/cpp)
add_subdirectory(benchmarks)
