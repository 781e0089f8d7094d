#include "support/catch.hpp"
#include "support/ip.hpp"
#include "support/url.hpp"

using namespace busbar;

TEST_CASE("a URL is split, and nothing in it is decoded") {
    const Url url = Url::parse("WSS://Broker.example:0443/a%2Fb?key=c%3D&d=/e#f").value();
    CHECK(url.scheme == "wss");
    CHECK(url.host == "Broker.example");
    CHECK(url.port == 443);
    CHECK(url.path == "/a%2Fb?key=c%3D&d=/e#f");
    CHECK_FALSE(Url::parse("rtu+tcp://my_converter").value().port);
    CHECK(Url::parse("tcp://[::1]/").value().path == "/");
    CHECK(Url::parse("tcp://[fe80::1%eth0]:502").value().host == "fe80::1%eth0");
    CHECK(url_host("fd00::1") == "[fd00::1]");
}

TEST_CASE("a URL needs a host, a valid port and no user") {
    for (const char* text :
         {"", "host", "//host", "tcp://", "tcp:///a", "tcp://:502", "tcp://a:", "tcp://a:-1",
          "tcp://a:65536", "tcp://a:99999999999999999999", "tcp://::1", "tcp://[a]", "tcp://[v1.a]",
          "tcp://a b", "tcp://@a", "tcp://me:secret@a", "tcp://a%b]"}) {
        CAPTURE(text);
        CHECK_FALSE(Url::parse(text));
    }
}

TEST_CASE("a network contains the addresses that share its prefix") {
    CHECK(ip::network_contains("192.168.1.77/24", "192.168.1.255"));
    CHECK(ip::network_contains("192.168.1.0/24", "::ffff:192.168.1.20"));
    CHECK(ip::network_contains("fe80::/10", "fe80::1%1"));
    CHECK_FALSE(ip::network_contains("192.168.1.0/25", "192.168.1.128"));
    CHECK_FALSE(ip::network_contains("192.168.1.20", "192.168.1.21"));
    CHECK_FALSE(ip::network_contains("0.0.0.0/0", "fd00::1"));
    for (const char* text :
         {"", "plc", "10.1", "10.0.0.0/", "10.0.0.0/33", "::/129", "fe80::1%1"}) {
        CAPTURE(text);
        CHECK_FALSE(ip::is_network(text));
    }
}

TEST_CASE("only this computer's own addresses are loopback") {
    for (const char* host : {"LocalHost", "127.0.0.1", "127.9.9.9", "::1"}) {
        CHECK(ip::is_loopback(host));
    }
    for (const char* host : {"", "0.0.0.0", "::", "128.0.0.1", "127.0.0.1.example", "127.1"}) {
        CHECK_FALSE(ip::is_loopback(host));
    }
}
