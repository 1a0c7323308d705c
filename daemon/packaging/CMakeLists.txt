# What `cmake --install` and `cpack` put where.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(root ${PROJECT_SOURCE_DIR})
set(data ${CMAKE_INSTALL_DATADIR}/plotd)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/plotd)

install(TARGETS plotd plotctl plotd-pdf)
install(FILES plotd.toml ${root}/protocol/plotd.proto DESTINATION ${data})
install(DIRECTORY ${root}/drivers/hpgl/profiles DESTINATION ${data})
install(DIRECTORY ${root}/drivers/gcode/profiles/ DESTINATION ${data}/profiles/gcode)
install(FILES ${root}/protocol/font/ACKNOWLEDGEMENT ${PLOTD_FONT_FILES} DESTINATION ${data}/fonts)
install(DIRECTORY ${root}/clients/python DESTINATION ${data}
    REGEX "/(__pycache__|build|[^/]*egg-info)$" EXCLUDE)
install(DIRECTORY ${root}/clients/js DESTINATION ${data})
install(FILES ${root}/README.md ${root}/CHANGELOG.md TYPE DOC)
install(DIRECTORY ${root}/docs TYPE DOC)
install(FILES plotd.1 plotctl.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES plotctl.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
    RENAME plotctl)
install(FILES plotd.service DESTINATION lib/systemd/system)
install(FILES 50-plotd.rules DESTINATION ${CMAKE_INSTALL_DATADIR}/polkit-1/rules.d)

# The C++ client, for find_package(plotd).
set_target_properties(plotd_client PROPERTIES EXPORT_NAME client)
install(TARGETS plotd_client plotd_protocol plotd_wire EXPORT plotd-targets
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
# Installs a header, and those of protocol/ that it includes.
function(plotd_install_header source name)
    cmake_path(GET name PARENT_PATH folder)
    install(FILES ${source} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/plotd/${folder})
    file(STRINGS ${source} includes REGEX "^#include \"plotd/protocol/")
    list(TRANSFORM includes REPLACE ".*\"plotd/(.*)\"" "\\1")
    foreach(included IN LISTS includes)
        plotd_install_header(${root}/${included} ${included})
    endforeach()
endfunction()
foreach(name IN ITEMS canvas.hpp client.hpp)
    plotd_install_header(${root}/clients/cpp/plotd/${name} ${name})
endforeach()
# tests/releases/0.2.0/program.cpp includes these too.
foreach(name IN ITEMS base/address base/scratch_folder base/spelling base/strings geometry/notation
        reading_options test_figures)
    plotd_install_header(${root}/protocol/${name}.hpp protocol/${name}.hpp)
endforeach()
install(EXPORT plotd-targets NAMESPACE plotd:: DESTINATION ${package})
write_basic_package_version_file(plotd-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES plotd-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/plotd-config-version.cmake
    DESTINATION ${package})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The plotd project")
set(CPACK_PACKAGE_DESCRIPTION "It is to pen plotters and oscilloscopes what CUPS is to printers.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS adduser)
# To link the client, to read PDF and PostScript, and to let the service keep the computer awake.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libfmt-dev, libprotobuf-dev, poppler-utils, ghostscript, polkitd")
foreach(script IN ITEMS postinst prerm postrm)
    list(APPEND CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/${script})
endforeach()
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
