if(WIN32)
    add_module(app_windows_commands USES app_commands app_service)
    runs_once(app_windows_commands)

    # The demo's configuration becomes a string literal, so that the program needs no file beside it.
    set(demo ${PROJECT_SOURCE_DIR}/examples/demo.toml)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${demo})
    file(READ ${demo} content)
    file(CONFIGURE OUTPUT demo_toml.inc CONTENT "R\"embedded(@content@)embedded\"" @ONLY)
    target_include_directories(app_windows_commands PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endif()
