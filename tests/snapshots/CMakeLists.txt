busbar_test(snapshots busbar_service busbar_simulator)
target_sources(test_snapshots PRIVATE ../service/service_rig.cpp ../service/scripted_bus.cpp
                                      ../service/test_genset.cpp)
