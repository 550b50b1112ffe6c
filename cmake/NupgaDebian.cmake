# `cpack` makes a .deb. Configure with -DCMAKE_INSTALL_PREFIX=/usr for Debian's own layout.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGING_INSTALL_PREFIX "${CMAKE_INSTALL_PREFIX}")
set(CPACK_PACKAGE_CONTACT "The gr-nupga developers")
set(CPACK_PACKAGE_DESCRIPTION
    "Code design, fast list decoders, stream and packet blocks, and a simulator.")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-distributed, gnuradio-dev")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

if(NUPGA_PYTHON)
    # The native modules fit one Python release. The libraries' names already tie them to GNU Radio's.
    math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
    string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
           "python3 (>= 3.${Python_VERSION_MINOR})" "python3 (<< 3.${next_minor})"
           "gnuradio (>= ${Gnuradio_VERSION})"
           python3-numpy python3-scipy python3-matplotlib python3-numba python3-tqdm
           python3-soundfile)

    get_filename_component(full_package_dir "${package_dir}" ABSOLUTE
                           BASE_DIR "${CMAKE_INSTALL_PREFIX}")
    foreach(script postinst prerm)
        configure_file(cmake/debian/${script}.in debian/${script} @ONLY)
        list(APPEND CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA "${PROJECT_BINARY_DIR}/debian/${script}")
    endforeach()
endif()

include(CPack)
