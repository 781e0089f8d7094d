busbar_test(mqtt busbar_mqtt)
# Commands are tested against the real service.
target_sources(test_mqtt PRIVATE ../service/service_rig.cpp ../service/scripted_bus.cpp
                                 ../service/test_genset.cpp)
