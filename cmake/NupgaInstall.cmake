# What gets installed where, for `cmake --install`, CPack and pip.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

if(SKBUILD)
    # A wheel keeps the library inside the package, and cannot hold links.
    set(python_dir .)
    set(library_dir gnuradio/nupga)
    set(data_dir "${SKBUILD_DATA_DIR}/share")
    set(command_dir "${SKBUILD_SCRIPTS_DIR}")
    set_property(TARGET gnuradio-nupga PROPERTY VERSION)
    set_property(TARGET gnuradio-nupga PROPERTY SOVERSION)
else()
    set(library_dir "${CMAKE_INSTALL_LIBDIR}")
    set(data_dir "${CMAKE_INSTALL_DATADIR}")
    set(command_dir "${CMAKE_INSTALL_BINDIR}")
    if(GR_PYTHON_DIR)
        set(python_dir "${GR_PYTHON_DIR}")
    elseif(NUPGA_PYTHON)
        execute_process(
            COMMAND "${Python_EXECUTABLE}" "${CMAKE_CURRENT_LIST_DIR}/python_dir.py"
                    "${CMAKE_INSTALL_PREFIX}"
            OUTPUT_VARIABLE python_dir
            OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
    endif()
endif()

# Sets result to the way from one install directory to another, so that a prefix can be moved.
function(path_between result from to)
    get_filename_component(from "${from}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
    get_filename_component(to "${to}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
    file(RELATIVE_PATH path "${from}" "${to}")
    set(${result} "${path}" PARENT_SCOPE)
endfunction()

# Puts Highway's library and its licence beside ours, for machines that do not have it.
function(bundle_highway)
    find_package(hwy REQUIRED)
    get_target_property(type hwy::hwy TYPE)
    get_target_property(library hwy::hwy LOCATION)
    if(type STREQUAL SHARED_LIBRARY)
        file(REAL_PATH "${library}" library)
        install(FILES "${library}" DESTINATION "${library_dir}"
                RENAME libhwy.so.${hwy_VERSION_MAJOR})
        set_target_properties(gnuradio-nupga PROPERTIES INSTALL_RPATH $ORIGIN)
    endif()
    install(FILES /usr/share/doc/libhwy-dev/copyright DESTINATION "${data_dir}/doc/gr-nupga"
            RENAME LICENSE.highway OPTIONAL)
endfunction()

install(TARGETS gnuradio-nupga EXPORT targets LIBRARY DESTINATION "${library_dir}")
install(FILES README.md LICENSE DESTINATION "${data_dir}/doc/gr-nupga")
install(DIRECTORY docs DESTINATION "${data_dir}/doc/gr-nupga")

if(NUPGA_PYTHON)
    set(package_dir "${python_dir}/gnuradio/nupga")
    get_property(modules GLOBAL PROPERTY nupga_python_modules)
    path_between(to_library "${package_dir}" "${library_dir}")
    set_target_properties(${modules} PROPERTIES INSTALL_RPATH "$ORIGIN/${to_library}")
    install(TARGETS ${modules} LIBRARY DESTINATION "${package_dir}")
    if(NUPGA_GNURADIO)
        install(DIRECTORY grc/ DESTINATION "${data_dir}/gnuradio/grc/blocks"
                FILES_MATCHING PATTERN *.yml)
        install(DIRECTORY examples/ DESTINATION "${data_dir}/gnuradio/examples/nupga"
                PATTERN __pycache__ EXCLUDE)
    else()
        set(left_out PATTERN _gnuradio EXCLUDE PATTERN radio EXCLUDE)
        bundle_highway()
    endif()
    install(DIRECTORY python/nupga/ DESTINATION "${package_dir}"
            PATTERN bindings EXCLUDE
            PATTERN __pycache__ EXCLUDE ${left_out})

    if(SKBUILD)
        # pip puts its own interpreter in place of this word.
        nupga_add_launcher(install/nupga python .)
    else()
        path_between(to_packages "${CMAKE_INSTALL_BINDIR}" "${python_dir}")
        nupga_add_launcher(install/nupga "${Python_EXECUTABLE}" "${to_packages}")
    endif()
    install(PROGRAMS "${PROJECT_BINARY_DIR}/install/nupga" DESTINATION "${command_dir}")
endif()

# The rest is pip's job in a wheel, or of no use there.
if(SKBUILD)
    return()
endif()

set(config_dir "${library_dir}/cmake/gnuradio-nupga")
write_basic_package_version_file(install/gnuradio-nupgaConfigVersion.cmake
                                 COMPATIBILITY SameMajorVersion)
target_include_directories(gnuradio-nupga PUBLIC "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
install(DIRECTORY include/ TYPE INCLUDE)
install(EXPORT targets NAMESPACE gnuradio:: FILE gnuradio-nupgaTargets.cmake
        DESTINATION "${config_dir}")
install(FILES cmake/gnuradio-nupgaConfig.cmake
              "${PROJECT_BINARY_DIR}/install/gnuradio-nupgaConfigVersion.cmake"
        DESTINATION "${config_dir}")

add_custom_target(uninstall COMMAND "${CMAKE_COMMAND}" -P "${CMAKE_CURRENT_LIST_DIR}/uninstall.cmake")

include(NupgaDebian)
