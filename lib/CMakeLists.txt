# libgnuradio-nupga: the codec, and the blocks over it unless NUPGA_GNURADIO is off.

add_library(gnuradio-nupga SHARED)
target_include_directories(gnuradio-nupga PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
target_link_libraries(gnuradio-nupga PRIVATE nupga-codec)
set_target_properties(gnuradio-nupga PROPERTIES VERSION ${PROJECT_VERSION}
                                                SOVERSION ${PROJECT_VERSION_MAJOR})
if(NOT NUPGA_GNURADIO)
    return()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS blocks/*.cc modem/*.cc packets/*.cc)
target_sources(gnuradio-nupga PRIVATE ${sources})
target_link_libraries(gnuradio-nupga PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fec
                      PRIVATE gnuradio::gnuradio-fft gnuradio::gnuradio-filter)

# GNU Radio's headers take longer to compile than a block does, so the blocks share one unit.
file(GLOB blocks blocks/*.cc)
set_source_files_properties(${blocks} PROPERTIES UNITY_GROUP blocks)
set_target_properties(gnuradio-nupga PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86|AMD64|amd64|i.86")
    # The least instruction set of the codec's kernels, whose choice of targets the modem shares.
    set_source_files_properties(modem/kernels.cc PROPERTIES COMPILE_OPTIONS -mssse3)
endif()
