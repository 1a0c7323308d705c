# The profiles are compiled in, so that the daemon needs no files beside it.
foreach(driver gcode hpgl)
    file(GLOB profiles CONFIGURE_DEPENDS ${driver}/profiles/*.toml)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${profiles})
    set(entries "")
    foreach(profile IN LISTS profiles)
        cmake_path(GET profile STEM name)
        file(READ ${profile} text)
        string(APPEND entries "{\"${name}\", R\"toml(${text})toml\"},\n")
    endforeach()
    file(CONFIGURE OUTPUT ${driver}_profiles.inc CONTENT "@entries@" @ONLY)
endforeach()

plotd_sources(sources)
add_library(plotd_drivers STATIC ${sources})
plotd_publish_headers(plotd_drivers)
# The kernel's termios, which takes any baud rate, cannot stand beside the C library's.
set_source_files_properties(kit/link/raw_mode.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
plotd_group_sources(plotd_drivers)
target_include_directories(plotd_drivers PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(plotd_drivers
    PUBLIC plotd_protocol plotd_toml Boost::headers Threads::Threads
    PRIVATE PkgConfig::PORTAUDIO PkgConfig::SNDFILE PNG::PNG)
