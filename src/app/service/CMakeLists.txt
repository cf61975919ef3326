if(WIN32)
    add_module(app_service USES app_site)
    runs_once(app_service)
endif()
