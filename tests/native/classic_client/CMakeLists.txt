add_suite(USES sim)
