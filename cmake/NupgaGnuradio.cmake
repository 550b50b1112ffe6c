# Finds GNU Radio's C++ libraries.

# Left on, this makes the config file of GNU Radio choose a Python by itself.
set(ENABLE_PYTHON OFF CACHE INTERNAL "")

# Its config file also finds Boost in a way that newer CMakes warn of.
set(CMAKE_POLICY_DEFAULT_CMP0167 OLD)

find_package(Gnuradio QUIET COMPONENTS blocks fec fft filter)
if(NOT Gnuradio_FOUND)
    message(FATAL_ERROR "GNU Radio 3.10 and its headers were not found. Install gnuradio-dev, or "
                        "add its prefix to CMAKE_PREFIX_PATH. ${Gnuradio_NOT_FOUND_MESSAGE}")
endif()
if(Gnuradio_VERSION VERSION_LESS 3.10.5 OR Gnuradio_VERSION VERSION_GREATER_EQUAL 3.11)
    message(FATAL_ERROR "GNU Radio ${Gnuradio_VERSION} in ${Gnuradio_DIR} is not supported. Install "
                        "3.10.5 or a later 3.10, as Debian 12 and 13 have, and configure in an empty "
                        "directory with its prefix in CMAKE_PREFIX_PATH.")
endif()
