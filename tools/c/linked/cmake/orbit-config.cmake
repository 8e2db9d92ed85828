# find_package(orbit) gives:
#   orbit::orbit             the shared library, or the static one where there is no other
#   orbit::static            the static library
#   orbit_POSIX_INCLUDE_DIR  the folder whose <regex.h> is this library

if(NOT TARGET orbit::orbit)
    get_filename_component(_orbit_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

    add_library(orbit::static STATIC IMPORTED)
    set_target_properties(orbit::static PROPERTIES
        IMPORTED_LOCATION "${_orbit_prefix}/lib/liborbit.a"
        INTERFACE_INCLUDE_DIRECTORIES "${_orbit_prefix}/include"
        INTERFACE_LINK_LIBRARIES "pthread;${CMAKE_DL_LIBS};m")

    add_library(orbit::orbit INTERFACE IMPORTED)
    set(_orbit_library orbit::static)
    foreach(_orbit_name liborbit.so.0 liborbit.dylib)
        if(EXISTS "${_orbit_prefix}/lib/${_orbit_name}")
            set(_orbit_library "${_orbit_prefix}/lib/${_orbit_name}")
        endif()
    endforeach()
    set_target_properties(orbit::orbit PROPERTIES
        INTERFACE_INCLUDE_DIRECTORIES "${_orbit_prefix}/include"
        INTERFACE_LINK_LIBRARIES "${_orbit_library}")

    unset(_orbit_library)
    unset(_orbit_prefix)
endif()

get_filename_component(orbit_POSIX_INCLUDE_DIR
    "${CMAKE_CURRENT_LIST_DIR}/../../../include/orbit-posix" ABSOLUTE)
