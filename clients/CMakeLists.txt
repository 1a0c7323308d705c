add_library(plotd_client STATIC cpp/canvas.cpp cpp/client.cpp cpp/connect.cpp)
add_library(plotd::client ALIAS plotd_client)
target_include_directories(plotd_client PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/cpp>)
target_link_libraries(plotd_client PUBLIC plotd_protocol)

plotd_sources(sources readers/)
add_library(plotd_readers STATIC ${sources})
plotd_publish_headers(plotd_readers)
plotd_group_sources(plotd_readers)
target_link_libraries(plotd_readers PUBLIC plotd_client
    PRIVATE EXPAT::EXPAT FastFloat::fast_float ICU::uc PkgConfig::FONTS pugixml::pugixml ZLIB::ZLIB)

plotd_sources(sources plotctl/)
add_executable(plotctl ${sources})
target_link_libraries(plotctl PRIVATE plotd_readers CLI11::CLI11 PkgConfig::SNDFILE PNG::PNG)
plotd_group_sources(plotctl)

plotd_sources(sources pdf_page/)
add_executable(plotd-pdf ${sources})
target_link_libraries(plotd-pdf PRIVATE plotd_readers FastFloat::fast_float PkgConfig::QPDF)
# Without this, qpdf 11's headers warn of a class that nothing here uses.
target_compile_definitions(plotd-pdf PRIVATE POINTERHOLDER_TRANSITION=4)
target_link_options(plotd-pdf PRIVATE -Wl,--as-needed)
plotd_group_sources(plotd-pdf)
add_dependencies(plotctl plotd-pdf)

foreach(example IN ITEMS clock colonnade first_picture harmonograph spinning_solid)
    string(REPLACE _ - program example-${example})
    add_executable(${program} examples/${example}.cpp)
    target_link_libraries(${program} PRIVATE plotd::client)
endforeach()
