if(NOT WIN32)
    add_module(scripted_ua USES ua_client)
    target_compile_options(scripted_ua PRIVATE -O0)
endif()
