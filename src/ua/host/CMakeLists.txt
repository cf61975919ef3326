add_module(ua_host USES stream)
