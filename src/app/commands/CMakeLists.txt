add_module(app_commands USES app_site)
runs_once(app_commands)
# CLI11 and nlohmann/json are slow to compile.
set_source_files_properties(command_line.cpp client/json.cpp PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_OPTIONS -O0)
