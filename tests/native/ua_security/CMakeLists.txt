add_suite(USES ua_security)
