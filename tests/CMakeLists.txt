find_package(GTest REQUIRED)
include(GoogleTest)

add_library(plotd_source_folder STATIC source_folder.cpp)
target_compile_definitions(plotd_source_folder PRIVATE PLOTD_SOURCE="${PROJECT_SOURCE_DIR}")

# One program for each folder, linked to that folder's library alone.
function(plotd_unit_tests folder)
    file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${folder}/*_test.cpp)
    set(target test-${folder})
    add_executable(${target} ${sources})
    target_link_libraries(${target} PRIVATE ${ARGN} plotd_source_folder GTest::gmock GTest::gtest_main)
    target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    # The code under test is optimised; optimising the tests only makes them slow to compile.
    target_compile_options(${target} PRIVATE -O0)
    plotd_group_sources(${target})
    set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
        PROPERTIES LABELS unit TIMEOUT 300)
    add_dependencies(unit-tests ${target})
endfunction()

add_custom_target(unit-tests)
plotd_unit_tests(protocol plotd_protocol)
plotd_unit_tests(drivers plotd_drivers)
plotd_unit_tests(daemon plotd_daemon PkgConfig::GMP)
plotd_unit_tests(clients plotd_readers plotd_wire ZLIB::ZLIB)
add_subdirectory(fuzz)
plotd_unit_tests(fuzz plotd_fuzz_targets)

add_executable(plotd-simulated simulation/main.cpp simulation/simulated_link.cpp)
target_link_libraries(plotd-simulated PRIVATE plotd_daemon)

# These are preloaded, and so run before a sanitizer is ready.
add_library(plotd-write-recorder MODULE simulation/write_recorder.cpp)
add_library(plotd-full-disk MODULE simulation/full_disk.cpp)
foreach(library plotd-write-recorder plotd-full-disk)
    target_compile_options(${library} PRIVATE -fno-sanitize=all)
    target_link_options(${library} PRIVATE -fno-sanitize=all)
    target_link_libraries(${library} PRIVATE ${CMAKE_DL_LIBS})
    set_target_properties(${library} PROPERTIES PREFIX ""
        LIBRARY_OUTPUT_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
    add_dependencies(plotd-simulated ${library})
endforeach()

# The python3 on the PATH may be a private one that does not see the system's packages.
find_program(PLOTD_PYTHON python3 HINTS /usr/bin REQUIRED)
add_test(NAME e2e COMMAND ${PLOTD_PYTHON} -B -m pytest -q -rs -n 4 -p no:cacheprovider
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/e2e)
set_tests_properties(e2e PROPERTIES LABELS e2e TIMEOUT 5000
    ENVIRONMENT PLOTD_BUILD=${PROJECT_BINARY_DIR})

add_subdirectory(firmware)
