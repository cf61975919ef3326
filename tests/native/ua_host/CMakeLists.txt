add_suite(USES ua_host)
