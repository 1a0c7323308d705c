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
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/plotd/protocol)
install(DIRECTORY ${root}/protocol/ DESTINATION ${headers} FILES_MATCHING PATTERN *.hpp
    REGEX "/protocol/(binary|font|text|base/toml_file.hpp|base/decimal.hpp)$" EXCLUDE)

# Programs written against 0.1.0 include NAME.hpp, which now only leads to the headers that follow.
function(plotd_forward_header name)
    list(TRANSFORM ARGN REPLACE ".+" "#include \"plotd/protocol/\\0.hpp\"\n")
    string(JOIN "" includes ${ARGN})
    file(CONFIGURE OUTPUT forwarding/${name}.hpp CONTENT "#pragma once\n\n@includes@" @ONLY)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/forwarding/${name}.hpp DESTINATION ${headers})
endfunction()
foreach(name IN ITEMS address descriptor error read_buffer scratch_folder strings)
    plotd_forward_header(${name} base/${name})
endforeach()
plotd_forward_header(geometry geometry/points)
plotd_forward_header(matrix geometry/matrix)
plotd_forward_header(units geometry/notation mesh_commands)
plotd_forward_header(vertex_batch geometry/vertex_batch command)
install(DIRECTORY ${root}/clients/cpp/plotd TYPE INCLUDE)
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
