# Defines gmp::gmp: the system's GMP, or else a copy of the one inside the gmpy2 wheel.
option(EXTREMAL_SYSTEM_GMP "Use the system's GMP where there is one" ON)

add_library(gmp::gmp INTERFACE IMPORTED)
if(EXTREMAL_SYSTEM_GMP)
  find_path(GMP_INCLUDE_DIR gmp.h)
  find_library(GMP_LIBRARY gmp)
endif()
if(EXTREMAL_SYSTEM_GMP AND GMP_INCLUDE_DIR AND GMP_LIBRARY)
  target_include_directories(gmp::gmp INTERFACE "${GMP_INCLUDE_DIR}")
  target_link_libraries(gmp::gmp INTERFACE "${GMP_LIBRARY}")
  return()
endif()

execute_process(
  COMMAND "${Python_EXECUTABLE}" -c
          "import importlib.util as u; print(u.find_spec('gmpy2').submodule_search_locations[0])"
  OUTPUT_STRIP_TRAILING_WHITESPACE OUTPUT_VARIABLE gmpy2 ERROR_QUIET)
file(GLOB wheel_gmp "${gmpy2}.libs/libgmp[-.]*" "${gmpy2}/.dylibs/libgmp[-.]*")
if(NOT wheel_gmp OR NOT EXISTS "${gmpy2}/gmp.h")
  message(FATAL_ERROR "GMP was not found. Install it (libgmp-dev, or `brew install gmp`).")
endif()

# The build environment goes away after the build, so the library travels with the package.
set(bundled "${CMAKE_BINARY_DIR}/gmp")
list(GET wheel_gmp 0 wheel_gmp)
get_filename_component(gmp_name "${wheel_gmp}" NAME)
file(COPY "${wheel_gmp}" "${gmpy2}/gmp.h" DESTINATION "${bundled}")
if(APPLE)
  execute_process(COMMAND install_name_tool -id "@rpath/${gmp_name}" "${bundled}/${gmp_name}")
  execute_process(COMMAND codesign --force --sign - "${bundled}/${gmp_name}")
  set(CMAKE_INSTALL_RPATH "@loader_path")
else()
  set(CMAKE_INSTALL_RPATH "$ORIGIN")
endif()
target_include_directories(gmp::gmp INTERFACE "${bundled}")
target_link_libraries(gmp::gmp INTERFACE "${bundled}/${gmp_name}")
install(FILES "${bundled}/${gmp_name}" DESTINATION extremal)
