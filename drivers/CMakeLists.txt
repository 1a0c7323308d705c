# The profiles are compiled in, so that the daemon needs no files beside it.
file(GLOB profiles CONFIGURE_DEPENDS hpgl/profiles/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${profiles})
set(entries "")
foreach(profile IN LISTS profiles)
    cmake_path(GET profile STEM name)
    file(READ ${profile} text)
    string(APPEND entries "{\"${name}\", R\"toml(${text})toml\"},\n")
endforeach()
file(CONFIGURE OUTPUT hpgl_profiles.inc CONTENT "@entries@" @ONLY)

add_library(plotd_drivers STATIC
    driver.cpp
    ebb/controller.cpp
    ebb/device.cpp
    ebb/feed.cpp
    ebb/settings.cpp
    fill/box_tree.cpp
    fill/fill.cpp
    fill/hatch.cpp
    fill/region.cpp
    fill/scan.cpp
    gcode/device.cpp
    gcode/feed.cpp
    gcode/grbl.cpp
    gcode/grbl_replies.cpp
    gcode/instructions.cpp
    gcode/marlin.cpp
    gcode/settings.cpp
    hpgl/controller.cpp
    hpgl/device.cpp
    hpgl/feed.cpp
    hpgl/instructions.cpp
    hpgl/mute.cpp
    hpgl/profile.cpp
    hpgl/queries.cpp
    hpgl/settings.cpp
    hpgl/talking.cpp
    link/link.cpp
    link/raw_mode.cpp
    link/scan.cpp
    link/waiter.cpp
    machine/estimator.cpp
    machine/motion.cpp
    machine/plan.cpp
    machine/wire.cpp
    null/device.cpp
    plot/device.cpp
    raster/coverage.cpp
    raster/device.cpp
    raster/nib.cpp
    raster/painter.cpp
    raster/png.cpp
    raster/scene.cpp
    raster/seed_fill.cpp
    raster/stencil.cpp
    route/join.cpp
    route/neighbours.cpp
    route/order.cpp
    route/overlaps.cpp
    route/pairing.cpp
    route/point_tree.cpp
    route/simplify.cpp
    route/tour.cpp
    route/trails.cpp
    scope/course.cpp
    scope/device.cpp
    scope/live.cpp
    scope/picture.cpp
    scope/pipe.cpp
    scope/player.cpp
    scope/screen.cpp
    scope/settings.cpp
    scope/sound_card.cpp
    scope/sweep.cpp
    scope/wav.cpp
    svg/animation.cpp
    svg/areas.cpp
    svg/device.cpp
    svg/layered_file.cpp
    svg/markup.cpp
    table.cpp
    toml_file.cpp
    vst/device.cpp
    vst/frame.cpp)
plotd_publish_headers(plotd_drivers)
plotd_precompile(plotd_drivers)
# The kernel's termios, which takes any baud rate, cannot stand beside the C library's.
set_source_files_properties(link/raw_mode.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(plotd_drivers PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(plotd_drivers
    PUBLIC plotd_protocol tomlplusplus::tomlplusplus Boost::headers Threads::Threads
    PRIVATE PkgConfig::PORTAUDIO PkgConfig::SNDFILE PNG::PNG)
