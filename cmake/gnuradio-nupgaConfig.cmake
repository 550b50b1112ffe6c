# find_package(gnuradio-nupga) gives the target gnuradio::gnuradio-nupga.

include(CMakeFindDependencyMacro)
if(NOT TARGET gnuradio::gnuradio-fec OR NOT TARGET gnuradio::gnuradio-filter)
    find_dependency(Gnuradio COMPONENTS blocks fec fft filter)
endif()
include("${CMAKE_CURRENT_LIST_DIR}/gnuradio-nupgaTargets.cmake")
