add_module(base USES dep::headers Threads::Threads PRIVATE dep::utf8proc)
set_source_files_properties(log.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(version.cpp PROPERTIES
    COMPILE_DEFINITIONS OPCBRIDGE_VERSION="${PROJECT_VERSION}")
