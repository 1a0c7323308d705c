# simavr is under the GPL, so the runner links nothing of plotd's and is never installed. Its
# pkg-config file asks for libelf's, which Debian's package does not bring and the runner does not need.
find_path(SIMAVR_INCLUDE_DIR sim_avr.h PATH_SUFFIXES simavr)
find_library(SIMAVR_LIBRARY simavr)
if(SIMAVR_INCLUDE_DIR AND SIMAVR_LIBRARY)
    file(GLOB sources CONFIGURE_DEPENDS runner/*.cpp)
    add_executable(plotd-avr-runner ${sources})
    target_include_directories(plotd-avr-runner SYSTEM PRIVATE ${SIMAVR_INCLUDE_DIR})
    target_link_libraries(plotd-avr-runner PRIVATE ${SIMAVR_LIBRARY})
endif()

add_test(NAME firmware
    COMMAND ${PLOTD_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(firmware PROPERTIES LABELS firmware TIMEOUT 3000
    ENVIRONMENT PLOTD_BUILD=${PROJECT_BINARY_DIR})
