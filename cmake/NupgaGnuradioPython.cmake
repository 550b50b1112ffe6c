# Finds the interpreter and the pybind11 that GNU Radio was built for, whatever comes first on PATH.

get_target_property(gnuradio_include_dirs gnuradio::gnuradio-runtime INTERFACE_INCLUDE_DIRECTORIES)
list(GET gnuradio_include_dirs 0 gnuradio_include_dir)
get_filename_component(gnuradio_prefix "${gnuradio_include_dir}" DIRECTORY)

if(Python_EXECUTABLE)
    set(interpreters "${Python_EXECUTABLE}")
else()
    string(REPLACE ":" "/python3;" on_path "$ENV{PATH}:")
    set(interpreters "${gnuradio_prefix}/bin/python3" ${on_path})
endif()
foreach(interpreter IN LISTS interpreters)
    if(NOT gnuradio_module)
        nupga_import_gnuradio("${interpreter}")
        set(Python_EXECUTABLE "${interpreter}")
    endif()
endforeach()
if(NOT gnuradio_module)
    message(FATAL_ERROR "GNU Radio cannot be imported by ${interpreters}. Name its interpreter with "
                        "-DPython_EXECUTABLE=..., and make a venv with --system-site-packages.\n"
                        "${import_error}")
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)

find_path(NUPGA_PYBIND11_INCLUDE_DIR pybind11/pybind11.h PATHS "${gnuradio_include_dir}"
          NO_DEFAULT_PATH)
find_path(NUPGA_PYBIND11_INCLUDE_DIR pybind11/pybind11.h)
if(NOT NUPGA_PYBIND11_INCLUDE_DIR)
    message(FATAL_ERROR "pybind11 was not found. Install your distribution's (pybind11-dev).")
endif()

# Modules share their classes only if pybind11 gave them the same ABI tag. With another tag the
# build would succeed, and the import fail with "referenced unknown base type".
file(STRINGS "${gnuradio_module}" gnuradio_tag REGEX "^__pybind11_internals_v" LIMIT_COUNT 1)
file(WRITE "${PROJECT_BINARY_DIR}/pybind11_tag.cc"
     "#include <pybind11/pybind11.h>\nPYBIND11_INTERNALS_ID\n")
set(include_flags ${NUPGA_PYBIND11_INCLUDE_DIR} ${Python_INCLUDE_DIRS})
list(TRANSFORM include_flags PREPEND -I)
if(NOT NUPGA_PYBIND11_CHECKED STREQUAL "${gnuradio_tag} ${include_flags}")
    execute_process(
        COMMAND "${CMAKE_CXX_COMPILER}" -E -P ${include_flags} "${PROJECT_BINARY_DIR}/pybind11_tag.cc"
        OUTPUT_VARIABLE preprocessed COMMAND_ERROR_IS_FATAL ANY)
    string(FIND "${preprocessed}" "\"__pybind11_internals_v" start REVERSE)
    string(SUBSTRING "${preprocessed}" ${start} -1 tag)
    string(REGEX REPLACE "[\" \n]" "" tag "${tag}")
    if(gnuradio_tag AND NOT tag STREQUAL gnuradio_tag)
        message(FATAL_ERROR "GNU Radio was built with another pybind11 or compiler: it has "
                            "${gnuradio_tag}, and this build would have ${tag}. Use the same "
                            "compiler, and name the same pybind11 with "
                            "-DNUPGA_PYBIND11_INCLUDE_DIR=... (now ${NUPGA_PYBIND11_INCLUDE_DIR}).")
    endif()
    set(NUPGA_PYBIND11_CHECKED "${gnuradio_tag} ${include_flags}" CACHE INTERNAL "")
endif()
