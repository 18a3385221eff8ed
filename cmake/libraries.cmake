# Cargo makes the static library. The shared one is linked from it here, with a versioned name and the header's
# symbols alone.
find_program(ZT_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
set(cargo_arguments build --release --lib --locked --target-dir "${ZT_CARGO_TARGET_DIR}")
if(ZT_CARGO_TARGET)
  list(APPEND cargo_arguments --target "${ZT_CARGO_TARGET}")
  set(cargo_output "${ZT_CARGO_TARGET_DIR}/${ZT_CARGO_TARGET}/release")
else()
  set(cargo_output "${ZT_CARGO_TARGET_DIR}/release")
endif()
if(MSVC)
  set(archive "${cargo_output}/zetatrap.lib")
  # The DLL's import library has the plain name.
  set(installed_archive zetatrap_static.lib)
else()
  set(archive "${cargo_output}/libzetatrap.a")
  set(installed_archive libzetatrap.a)
endif()
# The target is the one of configure time: a variable set since then must not move the archive.
add_custom_target(zetatrap_cargo ALL
  COMMAND "${CMAKE_COMMAND}" -E env --unset=CARGO_BUILD_TARGET "${ZT_CARGO}" ${cargo_arguments}
  BYPRODUCTS "${archive}" WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" USES_TERMINAL)

# What Rust's standard library needs.
if(WIN32)
  set(system_libraries kernel32 advapi32 ntdll userenv ws2_32 dbghelp)
elseif(APPLE)
  set(system_libraries iconv m)
else()
  set(system_libraries pthread dl rt util m)
endif()
if(NOT MSVC)
  # As flags, they cannot be mistaken for a target of the same name in the caller's project.
  list(TRANSFORM system_libraries PREPEND -l)
endif()
set(headers "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")

add_library(zetatrap_static INTERFACE)
add_library(zetatrap::static ALIAS zetatrap_static)
add_dependencies(zetatrap_static zetatrap_cargo)
set_target_properties(zetatrap_static PROPERTIES EXPORT_NAME static)
target_include_directories(zetatrap_static INTERFACE ${headers})
target_link_libraries(zetatrap_static INTERFACE "$<BUILD_INTERFACE:${archive}>"
  "$<INSTALL_INTERFACE:$<INSTALL_PREFIX>/${CMAKE_INSTALL_LIBDIR}/${installed_archive}>" ${system_libraries})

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
if(WIN32)
  list(JOIN symbols "\n" exports)
  file(CONFIGURE OUTPUT exports.def CONTENT "EXPORTS\n${exports}\n")
  target_sources(zetatrap PRIVATE "${PROJECT_BINARY_DIR}/exports.def")
elseif(APPLE)
  list(TRANSFORM symbols REPLACE "(.+)" "LINKER:-exported_symbol,_\\1" OUTPUT_VARIABLE link_options)
  target_link_options(zetatrap PRIVATE ${link_options} LINKER:-dead_strip)
else()
  file(CONFIGURE OUTPUT exports.map CONTENT "{ global: ${symbols}; local: *; };\n")
  list(TRANSFORM symbols PREPEND "LINKER:--undefined=" OUTPUT_VARIABLE link_options)
  target_link_options(zetatrap PRIVATE ${link_options} "LINKER:--version-script=${PROJECT_BINARY_DIR}/exports.map"
                      LINKER:--gc-sections,--strip-debug,-z,nodelete)
endif()
