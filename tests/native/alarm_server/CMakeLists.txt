add_suite(USES alarm_server sim)
