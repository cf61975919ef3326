add_suite(USES ae_proxy scripted_ua)
