# The libraries that ./dev builds and links into build/deps.
set(deps ${PROJECT_SOURCE_DIR}/build/deps/${OPCBRIDGE_PLATFORM})
if(NOT EXISTS ${deps}/open62541)
    message(FATAL_ERROR "The libraries for '${OPCBRIDGE_PLATFORM}' are not built. Run ./dev build.")
endif()

find_package(Threads REQUIRED)

function(import_library name)
    add_library(dep::${name} INTERFACE IMPORTED GLOBAL)
    target_include_directories(dep::${name} INTERFACE ${deps}/${name}/include)
    foreach(archive IN LISTS ARGN)
        target_link_libraries(dep::${name} INTERFACE ${deps}/${name}/lib/lib${archive}.a)
    endforeach()
endfunction()

import_library(mbedtls mbedtls mbedx509 mbedcrypto)
import_library(open62541 open62541)
import_library(sqlite3 sqlite3)
import_library(utf8proc utf8proc)
target_compile_definitions(dep::utf8proc INTERFACE UTF8PROC_STATIC)
target_link_libraries(dep::open62541 INTERFACE dep::mbedtls)
if(WIN32)
    target_link_libraries(dep::mbedtls INTERFACE bcrypt ws2_32)
    target_link_libraries(dep::open62541 INTERFACE ws2_32 iphlpapi)
endif()

# It reserves megabytes for each thread, which a 32-bit program cannot spare.
if(OPCBRIDGE_PLATFORM STREQUAL "windows-x64")
    import_library(mimalloc mimalloc)
    target_link_libraries(dep::mimalloc INTERFACE bcrypt)
    target_link_libraries(dep::open62541 INTERFACE dep::mimalloc)
endif()

# toml++, CLI11, spdlog, fmt, nlohmann/json, cpp-httplib and xxHash.
add_library(dep::headers INTERFACE IMPORTED GLOBAL)
target_include_directories(dep::headers INTERFACE ${deps}/headers)

set(googletest /usr/src/googletest)
add_library(googletest STATIC EXCLUDE_FROM_ALL ${googletest}/googletest/src/gtest-all.cc
    ${googletest}/googlemock/src/gmock-all.cc ${googletest}/googlemock/src/gmock_main.cc)
target_include_directories(googletest SYSTEM PUBLIC
    ${googletest}/googletest/include ${googletest}/googlemock/include)
target_include_directories(googletest PRIVATE ${googletest}/googletest ${googletest}/googlemock)
target_compile_options(googletest PRIVATE -O0)
