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
    gcode/device.cpp
    gcode/instructions.cpp
    gcode/settings.cpp
    hpgl/device.cpp
    hpgl/instructions.cpp
    hpgl/profile.cpp
    hpgl/settings.cpp
    link/waiter.cpp
    null/device.cpp
    plot/device.cpp
    svg/device.cpp
    svg/layered_file.cpp
    svg/markup.cpp
    table.cpp
    toml_file.cpp)
plotd_publish_headers(plotd_drivers)
plotd_precompile(plotd_drivers)
target_include_directories(plotd_drivers PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(plotd_drivers PUBLIC plotd_protocol tomlplusplus::tomlplusplus Boost::headers Threads::Threads)
