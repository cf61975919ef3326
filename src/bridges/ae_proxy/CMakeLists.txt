add_module(ae_proxy USES mapping store stream ua_client ua_events)
