if(NOT WIN32)
    add_module(fuzz_targets USES alarms app_config mapping_ae_wrapper ua_client)
endif()
