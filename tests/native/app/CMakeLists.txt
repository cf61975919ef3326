add_suite(USES app_config)
