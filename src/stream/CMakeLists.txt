add_module(stream USES ua_events)
