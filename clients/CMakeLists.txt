add_library(plotd_client STATIC cpp/canvas.cpp cpp/client.cpp cpp/connect.cpp)
add_library(plotd::client ALIAS plotd_client)
target_include_directories(plotd_client PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/cpp>)
target_link_libraries(plotd_client PUBLIC plotd_protocol)

add_library(plotd_readers STATIC
    readers/encoding.cpp
    readers/formats.cpp
    readers/gcode/program.cpp
    readers/gcode/reader.cpp
    readers/hpgl/curves.cpp
    readers/hpgl/encoded.cpp
    readers/hpgl/ink.cpp
    readers/hpgl/labels.cpp
    readers/hpgl/plotter.cpp
    readers/hpgl/reader.cpp
    readers/hpgl/scaling.cpp
    readers/hpgl/scanner.cpp
    readers/mesh/model.cpp
    readers/mesh/obj.cpp
    readers/mesh/stl.cpp
    readers/plot_file.cpp
    readers/sketch.cpp
    readers/spooled_job.cpp
    readers/svg/clip_paths.cpp
    readers/svg/colour.cpp
    readers/svg/colour_names.cpp
    readers/svg/css.cpp
    readers/svg/dashes.cpp
    readers/svg/document.cpp
    readers/svg/entities.cpp
    readers/svg/expansion.cpp
    readers/svg/gzip.cpp
    readers/svg/length.cpp
    readers/svg/markers.cpp
    readers/svg/page.cpp
    readers/svg/painter.cpp
    readers/svg/palette.cpp
    readers/svg/path.cpp
    readers/svg/path_data.cpp
    readers/svg/pens.cpp
    readers/svg/properties.cpp
    readers/svg/reader.cpp
    readers/svg/selector.cpp
    readers/svg/shapes.cpp
    readers/svg/source.cpp
    readers/svg/style.cpp
    readers/svg/style_sheet.cpp
    readers/svg/text.cpp
    readers/svg/tracer.cpp
    readers/svg/transform.cpp
    readers/svg/viewport.cpp
    readers/svg/walk.cpp)
plotd_publish_headers(plotd_readers)
plotd_precompile(plotd_readers)
target_link_libraries(plotd_readers PUBLIC plotd_client
    PRIVATE FastFloat::fast_float pugixml::pugixml ZLIB::ZLIB)

add_executable(plotctl
    plotctl/arguments.cpp
    plotctl/control.cpp
    plotctl/follow.cpp
    plotctl/inspect.cpp
    plotctl/listen.cpp
    plotctl/main.cpp
    plotctl/output_file.cpp
    plotctl/phosphor.cpp
    plotctl/plot.cpp
    plotctl/print.cpp
    plotctl/private_daemon.cpp)
target_link_libraries(plotctl PRIVATE plotd_readers CLI11::CLI11 PkgConfig::SNDFILE PNG::PNG)
plotd_precompile(plotctl)

foreach(example IN ITEMS clock colonnade first_picture harmonograph spinning_solid)
    string(REPLACE _ - program example-${example})
    add_executable(${program} examples/${example}.cpp)
    target_link_libraries(${program} PRIVATE plotd::client)
endforeach()
