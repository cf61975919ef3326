add_module(app_system USES base)
