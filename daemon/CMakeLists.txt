# The console's files are compiled in.
file(GLOB assets CONFIGURE_DEPENDS web/assets/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets})
set(entries "")
foreach(asset IN LISTS assets)
    cmake_path(GET asset FILENAME name)
    file(READ ${asset} text)
    string(APPEND entries "{\"${name}\", R\"asset(${text})asset\"},\n")
endforeach()
file(CONFIGURE OUTPUT console_assets.inc CONTENT "@entries@" @ONLY)

add_library(plotd_daemon STATIC
    clip/clipper.cpp
    clip/exact.cpp
    clip/polygon_clipper.cpp
    clip/simd.cpp
    config.cpp
    ink/hatcher.cpp
    ink/hider.cpp
    ink/inker.cpp
    ink/obstacles.cpp
    ink/optimiser.cpp
    log.cpp
    machine/machine.cpp
    machine/plot.cpp
    machine/port.cpp
    machine/rig.cpp
    machine/survey.cpp
    machine/toolpath.cpp
    mesh/instance.cpp
    mesh/mesh.cpp
    mesh/triangulate.cpp
    mesh/viewpoint.cpp
    pipeline/boundary.cpp
    pipeline/camera.cpp
    pipeline/clip_stack.cpp
    pipeline/composer.cpp
    pipeline/cutter.cpp
    pipeline/easel.cpp
    pipeline/fan_out.cpp
    pipeline/flatten.cpp
    pipeline/outline.cpp
    pipeline/pen_rack.cpp
    pipeline/pipeline.cpp
    pipeline/projector.cpp
    pipeline/tally.cpp
    pipeline/textures.cpp
    pipeline/transform.cpp
    pipeline/typesetter.cpp
    pipeline/window.cpp
    process.cpp
    server/requests.cpp
    server/server.cpp
    server/session.cpp
    server/socket_channel.cpp
    server/socket_file.cpp
    server/token.cpp
    server/watch.cpp
    service.cpp
    spool/checkpoint.cpp
    spool/control.cpp
    spool/device_table.cpp
    spool/fleet.cpp
    spool/frame_clock.cpp
    spool/index.cpp
    spool/intake.cpp
    spool/job.cpp
    spool/job_file.cpp
    spool/journal.cpp
    spool/record.cpp
    spool/rendering.cpp
    spool/spool.cpp
    spool/sqlite.cpp
    spool/store.cpp
    web/access.cpp
    web/console.cpp
    web/events.cpp
    web/http.cpp
    web/pictures.cpp
    web/upload.cpp)
plotd_publish_headers(plotd_daemon)
plotd_precompile(plotd_daemon)
target_include_directories(plotd_daemon PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
set_source_files_properties(clip/simd.cpp pipeline/transform.cpp web/http.cpp PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON)
# The kernels keep vectors in structs, which the length-agnostic instruction sets do not allow.
target_compile_definitions(plotd_daemon PUBLIC
    "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
target_link_libraries(plotd_daemon PUBLIC plotd_drivers hwy::hwy
    PRIVATE PkgConfig::GMP PkgConfig::XXHASH protobuf::libprotobuf spdlog::spdlog SQLite::SQLite3)

add_executable(plotd main.cpp)
target_link_libraries(plotd PRIVATE plotd_daemon CLI11::CLI11)
