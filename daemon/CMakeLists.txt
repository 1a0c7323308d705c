# The console's files are compiled in.
file(GLOB assets CONFIGURE_DEPENDS web/assets/*)
# So are the JavaScript client, and its example page.
foreach(name IN ITEMS plotd.js sketch.html sketch.css sketch.js)
    list(APPEND assets ${PROJECT_SOURCE_DIR}/clients/js/${name})
endforeach()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets})
set(entries "")
foreach(asset IN LISTS assets)
    cmake_path(GET asset FILENAME name)
    file(READ ${asset} text)
    string(APPEND entries "{\"${name}\", R\"asset(${text})asset\"},\n")
endforeach()
file(CONFIGURE OUTPUT console_assets.inc CONTENT "@entries@" @ONLY)

plotd_sources(sources)
list(REMOVE_ITEM sources main.cpp)
add_library(plotd_daemon STATIC ${sources})
plotd_publish_headers(plotd_daemon)
target_include_directories(plotd_daemon PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
set_source_files_properties(clip/simd.cpp command_line.cpp pipeline/transform.cpp web/http.cpp
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
plotd_group_sources(plotd_daemon)
# The kernels keep vectors in structs, which the length-agnostic instruction sets do not allow.
target_compile_definitions(plotd_daemon PUBLIC
    "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^arm" AND CMAKE_SIZEOF_VOID_P EQUAL 4)
    target_compile_definitions(plotd_daemon PUBLIC HWY_COMPILE_ONLY_SCALAR)  # its NEON has no doubles
endif()
target_link_libraries(plotd_daemon PUBLIC plotd_drivers hwy::hwy PkgConfig::CLIPPER
    PRIVATE CLI11::CLI11 PkgConfig::GMP PkgConfig::SYSTEMD PkgConfig::XXHASH protobuf::libprotobuf
        spdlog::spdlog SQLiteCpp SQLite::SQLite3)

add_executable(plotd main.cpp)
target_link_libraries(plotd PRIVATE plotd_daemon)
