# Finds GNU Radio's C++ libraries.

# Left on, this makes the config file of GNU Radio choose a Python by itself.
set(ENABLE_PYTHON OFF CACHE INTERNAL "")

find_package(Gnuradio 3.10 QUIET COMPONENTS blocks fec fft filter)
if(NOT Gnuradio_FOUND)
    message(FATAL_ERROR "GNU Radio 3.10 and its headers were not found. Install gnuradio-dev, or "
                        "add its prefix to CMAKE_PREFIX_PATH. ${Gnuradio_NOT_FOUND_MESSAGE}")
endif()
