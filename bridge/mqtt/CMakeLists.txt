busbar_library(mqtt USES delivery queries service store HIDES PahoMqttCpp::paho-mqttpp3 OpenSSL::SSL)
target_include_directories(busbar_mqtt SYSTEM PRIVATE ${PROTOZERO_INCLUDE_DIR})
