add_suite(USES app_site sim)
