add_module(app_config USES ae_proxy ae_wrapper alarm_server app_system da_proxy da_wrapper ua_server)
runs_once(app_config)
# toml++ is slow to compile.
set_source_files_properties(toml_document.cpp PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)
