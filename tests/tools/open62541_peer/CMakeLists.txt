# It uses none of our code, so that it shares none of our mistakes.
if(NOT WIN32)
    add_program(open62541-peer GROUP test_tools USES dep::open62541 Threads::Threads)
endif()
