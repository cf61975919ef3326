add_suite(USES da_proxy scripted_ua store)
