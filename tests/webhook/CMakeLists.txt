busbar_test(webhook busbar_webhook)
target_sources(test_webhook PRIVATE ../service/service_rig.cpp ../service/scripted_bus.cpp
                                    ../service/test_genset.cpp)
