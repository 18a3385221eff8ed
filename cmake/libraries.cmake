# Cargo makes the static library. The shared one is linked from it here, with a versioned name and the header's
# symbols alone.
find_program(ZT_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
set(archive "${ZT_CARGO_TARGET_DIR}/release/libzetatrap.a")
add_custom_target(zetatrap_cargo ALL
  COMMAND "${ZT_CARGO}" build --release --lib --target-dir "${ZT_CARGO_TARGET_DIR}"
  BYPRODUCTS "${archive}" WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" USES_TERMINAL)

if(APPLE)
  set(system_libraries -liconv -lm)
else()
  set(system_libraries -lpthread -ldl -lrt -lutil -lm)
endif()
set(headers "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")

add_library(zetatrap_static INTERFACE)
add_library(zetatrap::static ALIAS zetatrap_static)
add_dependencies(zetatrap_static zetatrap_cargo)
set_target_properties(zetatrap_static PROPERTIES EXPORT_NAME static)
target_include_directories(zetatrap_static INTERFACE ${headers})
target_link_libraries(zetatrap_static INTERFACE "$<BUILD_INTERFACE:${archive}>"
  "$<INSTALL_INTERFACE:$<INSTALL_PREFIX>/${CMAKE_INSTALL_LIBDIR}/libzetatrap.a>" ${system_libraries})

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/zetatrap.h)
file(STRINGS include/zetatrap.h declarations REGEX "^(int32_t |void |const char \\*)zt_")
string(REGEX MATCHALL "zt_[a-z0-9_]+\\(" symbols "${declarations}")
list(TRANSFORM symbols REPLACE "\\(" "")
file(CONFIGURE OUTPUT empty.c CONTENT "typedef int zetatrap_has_no_c_code;\n")
add_library(zetatrap SHARED "${PROJECT_BINARY_DIR}/empty.c")
add_library(zetatrap::zetatrap ALIAS zetatrap)
# Programs written against a release work with every later one, so the soname stays.
set_target_properties(zetatrap PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
target_include_directories(zetatrap INTERFACE ${headers})
target_link_libraries(zetatrap PRIVATE zetatrap_static)
if(APPLE)
  list(TRANSFORM symbols REPLACE "(.+)" "LINKER:-exported_symbol,_\\1" OUTPUT_VARIABLE link_options)
  target_link_options(zetatrap PRIVATE ${link_options} LINKER:-dead_strip)
else()
  file(CONFIGURE OUTPUT exports.map CONTENT "{ global: ${symbols}; local: *; };\n")
  list(TRANSFORM symbols PREPEND "LINKER:--undefined=" OUTPUT_VARIABLE link_options)
  target_link_options(zetatrap PRIVATE ${link_options} "LINKER:--version-script=${PROJECT_BINARY_DIR}/exports.map"
                      LINKER:--gc-sections,--strip-debug,-z,nodelete)
endif()
