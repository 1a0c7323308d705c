cmake_minimum_required(VERSION 3.25)
project(plotd VERSION 0.2.0 LANGUAGES CXX DESCRIPTION "A daemon for pen plotters and vector displays")

option(PLOTD_TESTS "Build the tests" OFF)
option(PLOTD_BENCH "Build the benchmark, which needs AGG, Cairo and GEOS" OFF)
option(CMAKE_UNITY_BUILD "Compile sources in groups, which makes a cold build much shorter" ON)
find_program(PLOTD_CCACHE ccache)
if(PLOTD_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
    # Paths are made relative, so that a fresh clone in another folder finds the same objects.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1
        ${PLOTD_CCACHE})
endif()
add_compile_options(-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC bug 105651: these fire on "text" + std::string.
    add_compile_options(-Wno-array-bounds -Wno-restrict -Wno-stringop-overflow)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(arm|aarch64)")
    add_compile_options(-Wno-psabi)  # it notes each call that an older GCC would have made otherwise
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_UNITY_BUILD)
    add_compile_options(-Wno-subobject-linkage)  # it takes the grouped sources for headers
endif()
# Without fused multiply-add every CPU, and every SIMD width, rounds a drawing the same way.
add_compile_options(-ffp-contract=off -fno-math-errno)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(arm|aarch64)")
    add_compile_options(-fsigned-char)  # as on x86, so that bytes above 127 are read alike
endif()
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
    add_compile_definitions(_FILE_OFFSET_BITS=64)  # a journal or a recording can pass 2 GiB
endif()

find_package(Boost 1.74 REQUIRED CONFIG)
find_package(CLI11 REQUIRED)
find_package(EXPAT 2.4 REQUIRED)
find_package(FastFloat REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(PNG REQUIRED)
# From version 22 on, only Protobuf's own description names the libraries that it needs.
find_package(Protobuf QUIET CONFIG)
if(NOT Protobuf_FOUND)
    find_package(Protobuf REQUIRED MODULE)
endif()
find_package(pugixml REQUIRED)
find_package(spdlog REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(SQLiteCpp REQUIRED)
find_package(Threads REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)
find_path(PLOTD_UTFCPP utf8.h PATH_SUFFIXES utf8cpp REQUIRED)  # its target has a new name in version 4
pkg_check_modules(CLIPPER REQUIRED IMPORTED_TARGET polyclipping)
pkg_check_modules(FONTS REQUIRED IMPORTED_TARGET fontconfig harfbuzz)
pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmpxx)
pkg_check_modules(PORTAUDIO REQUIRED IMPORTED_TARGET portaudio-2.0 alsa jack)
pkg_check_modules(QPDF REQUIRED IMPORTED_TARGET libqpdf>=11)
pkg_check_modules(SNDFILE REQUIRED IMPORTED_TARGET sndfile)
pkg_check_modules(SYSTEMD REQUIRED IMPORTED_TARGET libsystemd)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)

# Publishes the current top-level folder as "plotd/<folder>/…" to the targets that link TARGET, and
# to no others. The source root is on no include path, so an include against the direction
# clients → protocol ← drivers ← daemon does not compile.
function(plotd_publish_headers target)
    cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
    set(root ${PROJECT_BINARY_DIR}/include/${folder})
    file(MAKE_DIRECTORY ${root}/plotd)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/plotd/${folder} SYMBOLIC)
    target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${root}>)
endfunction()

# Lists the C++ sources below the current folder, or below the subfolder that is given.
function(plotd_sources variable)
    file(GLOB_RECURSE found CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${ARGN}*.cpp)
    set(${variable} ${found} PARENT_SCOPE)
endfunction()

# Parsing the standard library is most of the cost of a small file, so files are compiled in groups.
# A group has up to ten files of one folder, so a new file regroups no other folder.
function(plotd_group_sources target)
    get_target_property(sources ${target} SOURCES)
    foreach(source IN LISTS sources)
        cmake_path(GET source PARENT_PATH folder)
        string(MAKE_C_IDENTIFIER "${folder}_" folder)
        math(EXPR group "(0${count_${folder}}) / 10")
        math(EXPR count_${folder} "0${count_${folder}} + 1")
        get_source_file_property(stands_alone ${source} SKIP_UNITY_BUILD_INCLUSION)
        if(NOT stands_alone)
            set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder}${group})
        endif()
    endforeach()
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
endfunction()

add_subdirectory(protocol)
add_subdirectory(drivers)
add_subdirectory(daemon)
add_subdirectory(clients)
add_subdirectory(daemon/packaging)
if(PLOTD_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
if(PLOTD_BENCH)
    add_subdirectory(tests/bench)
endif()
