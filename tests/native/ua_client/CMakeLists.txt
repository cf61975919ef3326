add_suite(USES scripted_ua)
