busbar_library(mqtt USES delivery service store HIDES PahoMqttCpp::paho-mqttpp3 OpenSSL::SSL)
