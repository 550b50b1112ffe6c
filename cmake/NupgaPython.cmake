# Finds Python and pybind11, and says how the native modules and the command are made.

if(NUPGA_GNURADIO)
    include(NupgaGnuradioPython)
else()
    find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
    # pip brings one. Those of distributions may be too old for NumPy 2.
    find_package(pybind11 2.12 CONFIG REQUIRED)
    set(NUPGA_PYBIND11_INCLUDE_DIR "${pybind11_INCLUDE_DIR}")
endif()

# nupga_add_python_module(NAME [MORE...]) builds _native_NAME from bindings/NAME*.cc and MORE*.cc.
function(nupga_add_python_module name)
    file(GLOB sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/python/nupga/bindings/${name}*.cc")
    if(NOT sources)
        return()
    endif()
    foreach(pattern IN LISTS ARGN)
        file(GLOB more CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/python/nupga/bindings/${pattern}*.cc")
        list(APPEND sources ${more})
    endforeach()
    set(target _native_${name})
    Python_add_library(${target} MODULE WITH_SOABI ${sources})
    target_include_directories(${target} SYSTEM PRIVATE "${NUPGA_PYBIND11_INCLUDE_DIR}")
    target_link_libraries(${target} PRIVATE gnuradio-nupga)
    # Bindings hold no hot loop. They compile much faster at -O1, and as one unit.
    target_compile_options(${target} PRIVATE -O1)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON
                                               LIBRARY_OUTPUT_DIRECTORY "${build_package_dir}")
    set_property(GLOBAL APPEND PROPERTY nupga_python_modules ${target})
endfunction()

# Writes the nupga command, given the way from its directory to the one that holds gnuradio/nupga.
function(nupga_add_launcher output launcher_python to_packages)
    configure_file("${PROJECT_SOURCE_DIR}/cmake/nupga.in" "${PROJECT_BINARY_DIR}/${output}" @ONLY)
endfunction()
