pkg_check_modules(AGG REQUIRED IMPORTED_TARGET libagg)
pkg_check_modules(CAIRO REQUIRED IMPORTED_TARGET cairo)
pkg_check_modules(GEOS REQUIRED IMPORTED_TARGET geos)

add_executable(plotd-bench EXCLUDE_FROM_ALL
    clip.cpp
    daemon_process.cpp
    fill.cpp
    latency.cpp
    main.cpp
    meshes.cpp
    regions.cpp
    scope.cpp
    stream.cpp)
target_link_libraries(plotd-bench PRIVATE plotd_client plotd_daemon
    PkgConfig::AGG PkgConfig::CAIRO PkgConfig::GEOS)
target_compile_definitions(plotd-bench PRIVATE PLOTD_BENCH_SOURCE="${CMAKE_CURRENT_SOURCE_DIR}")
add_dependencies(plotd-bench plotd plotctl)
