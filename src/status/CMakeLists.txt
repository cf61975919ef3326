add_module(status USES stream PRIVATE ua_loop dep::utf8proc)
# cpp-httplib and nlohmann/json are slow to compile.
set_source_files_properties(http/http_message.cpp json.cpp PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O1)
if(WIN32)
    target_link_libraries(status PRIVATE ws2_32)
endif()

# The files of page/ become string literals, so that the program needs none beside it.
file(GLOB page CONFIGURE_DEPENDS page/*.html page/*.css page/*.js page/*.svg)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page})
set(literals "")
foreach(path IN LISTS page)
    cmake_path(GET path FILENAME name)
    file(READ ${path} content)
    string(APPEND literals "{\"${name}\", R\"embedded(${content})embedded\"},\n")
endforeach()
file(CONFIGURE OUTPUT page_files.inc CONTENT "@literals@" @ONLY)
target_include_directories(status PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
