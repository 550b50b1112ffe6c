# Sets gnuradio_module to GNU Radio's native module as the interpreter sees it, or else import_error.
function(nupga_import_gnuradio interpreter)
    # pip hides the system's packages from a build through PYTHONPATH, which -E ignores.
    if(SKBUILD)
        set(ignore_environment -E)
    endif()
    foreach(flag IN ITEMS -B ${ignore_environment})
        execute_process(
            COMMAND "${interpreter}" ${flag} -c
                    "from gnuradio.gr import gr_python; print(gr_python.__file__)"
            OUTPUT_VARIABLE module
            OUTPUT_STRIP_TRAILING_WHITESPACE
            ERROR_VARIABLE error)
        if(module)
            break()
        endif()
    endforeach()
    set(gnuradio_module "${module}" PARENT_SCOPE)
    set(import_error "${error}" PARENT_SCOPE)
endfunction()

# Sets result to whether pip's interpreter has GNU Radio. One that is there but broken counts, so
# that its fault is reported.
function(nupga_pip_sees_gnuradio result)
    nupga_import_gnuradio("${Python_EXECUTABLE}")
    if(import_error MATCHES "No module named 'gnuradio(\\.gr)?'")
        message(STATUS "${Python_EXECUTABLE} has no GNU Radio")
        set(${result} OFF PARENT_SCOPE)
    else()
        set(${result} ON PARENT_SCOPE)
    endif()
endfunction()
