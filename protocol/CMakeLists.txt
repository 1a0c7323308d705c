# Generated code is compiled apart, so that our warnings and lint do not apply to it.
add_library(plotd_wire STATIC plotd.proto)
set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
protobuf_generate(TARGET plotd_wire APPEND_PATH PROTOC_OUT_DIR ${generated})
target_include_directories(plotd_wire SYSTEM PUBLIC $<BUILD_INTERFACE:${generated}>)
target_link_libraries(plotd_wire PUBLIC protobuf::libprotobuf)
target_compile_options(plotd_wire PRIVATE -w)

# The fonts are compiled in, so that the programs need no files beside them.
find_path(PLOTD_HERSHEY_FONTS futural.jhf PATH_SUFFIXES share/hershey-fonts REQUIRED)
set(names sans bold serif italic script gothic greek)
set(files futural futuram timesr timesi scripts gothiceng greeks)
set(entries "")
foreach(name stem IN ZIP_LISTS names files)
    list(APPEND paths ${PLOTD_HERSHEY_FONTS}/${stem}.jhf)
    file(READ ${PLOTD_HERSHEY_FONTS}/${stem}.jhf text)
    string(APPEND entries "{\"${name}\", R\"hershey(${text})hershey\"},\n")
endforeach()
set(PLOTD_FONT_FILES ${paths} PARENT_SCOPE)
file(CONFIGURE OUTPUT hershey_fonts.inc CONTENT "@entries@" @ONLY)

plotd_sources(sources)
list(REMOVE_ITEM sources base/toml_file.cpp)
add_library(plotd_protocol STATIC ${sources})
plotd_publish_headers(plotd_protocol)
plotd_group_sources(plotd_protocol)
target_include_directories(plotd_protocol PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(plotd_protocol SYSTEM PRIVATE ${PLOTD_UTFCPP})
target_compile_definitions(plotd_protocol PUBLIC PLOTD_VERSION="${PROJECT_VERSION}")
target_link_libraries(plotd_protocol PUBLIC fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
    PRIVATE plotd_wire $<BUILD_INTERFACE:FastFloat::fast_float>)
target_compile_features(plotd_protocol PUBLIC cxx_std_20)

# A library of its own, so that programs which link the client need no TOML parser.
add_library(plotd_toml STATIC base/toml_file.cpp)
target_link_libraries(plotd_toml PUBLIC plotd_protocol tomlplusplus::tomlplusplus)
