#include "mqtt/client/paho_connection.hpp"

#include <bit>
#include <cstdlib>
#include <utility>

#include <mqtt/async_client.h>

#include "mqtt/client/publish_batcher.hpp"
#include "mqtt/client/tls_diagnosis.hpp"
#include "support/log.hpp"

namespace paho = ::mqtt;

namespace busbar::mqtt {
namespace {

using namespace std::chrono_literals;
using FailureCause = ConnectFailure::FailureCause;

constexpr auto connect_timeout = 8s;
/// Above the sender's windows, so that Paho's queue never refuses a message.
constexpr int queue_limit = 4096;
/// Paho reads a packet whole. Up to this size one is refused in words; past it the broker drops it.
constexpr int largest_packet = 8 * 1024 * 1024;

/// When its last client goes, Paho takes a second to stop its threads and then shuts OpenSSL's
/// locks down, which races with the process's exit. This client is never used, and never goes.
void keep_paho_running() {
    [[maybe_unused]] static const auto* const volatile keeper =
        new paho::async_client("tcp://localhost:1", "never-connected");
}

template <typename T>
std::optional<T> property(const paho::properties& properties, paho::property::code code) {
    return properties.contains(code) ? std::optional(paho::get<T>(properties, code)) : std::nullopt;
}

ReceivedMessage to_received(const paho::message& message) {
    const auto& properties = message.get_properties();
    const auto text_of = [&](auto code) {
        return property<std::string>(properties, code).value_or("");
    };
    const bool too_large = message.get_payload().size() > ReceivedMessage::largest_payload;
    ReceivedMessage incoming{.topic = message.get_topic(),
                             .payload = too_large ? std::string() : message.get_payload(),
                             .too_large = too_large,
                             .retained = message.is_retained(),
                             .redelivered = message.is_duplicate(),
                             .response_topic = text_of(paho::property::RESPONSE_TOPIC),
                             .correlation = text_of(paho::property::CORRELATION_DATA)};
    if (auto left = property<std::uint32_t>(properties, paho::property::MESSAGE_EXPIRY_INTERVAL)) {
        // The broker rounds what is left down to whole seconds.
        incoming.expires = timestamp_now() + std::chrono::seconds(std::max(*left, 1U));
    }
    return incoming;
}

/// From a CONNACK's code: below 128 in MQTT 3.1.1, from 128 in MQTT 5.
ConnectFailure refusal(int code) {
    switch (code) {
    case 1:
    case 0x84:
        return {FailureCause::wrong_version,
                "it does not speak this version of MQTT; check 'version'"};
    case 2:
    case 0x85:
        return {FailureCause::refused, "it refuses the client id; set 'client_id'"};
    case 4:
    case 5:
    case 0x86:
    case 0x87:
        return {FailureCause::refused, "it refuses the login; check 'username' and 'password'"};
    default:
        return {FailureCause::refused, fmt::format("it refuses the connection with code {}", code)};
    }
}

} // namespace

class PahoConnection::Client final : paho::iaction_listener {
public:
    Client(const SessionOptions& login, const std::string& url, ProtocolVersion version,
           Handlers handlers)
        : handlers_(std::move(handlers)), url_(parse_url(url)), v5_(version == ProtocolVersion::v5),
          paho_(url_.for_paho, login.client_id, create_options(), nullptr) {
        paho_.set_message_callback([this](const paho::const_message_ptr& message) {
            try {
                handlers_.received(to_received(*message));
            } catch (const std::exception& error) {
                log::error("an MQTT message could not be taken in: {}", error.what());
            }
        });
        paho_.set_connection_lost_handler([this](const std::string&) { handlers_.lost(); });
        paho_.set_disconnected_handler(
            [this](const paho::properties&, paho::ReasonCode) { handlers_.lost(); });
    }

    void connect(const SessionOptions& login, const std::function<bool()>& abandoned) {
        try {
            options_ = std::make_unique<paho::connect_options>();
            fill_in(*options_, login);
            const auto token = paho_.connect(*options_);
            await(*token, abandoned);
            read_limits(token->get_connect_response().get_properties());
        } catch (const paho::exception& error) {
            throw explain(error, login.settings.tls);
        }
    }

    bool subscribe(const Subscription& subscription, const std::function<bool()>& abandoned) {
        const paho::subscribe_options options(false, subscription.retain_as_published);
        try {
            await(*paho_.subscribe(subscription.filter, 1, options), abandoned);
            return true;
        } catch (const paho::exception&) {
            if (!is_open()) {
                throw ConnectFailure(FailureCause::refused,
                                     "it hung up on the subscription to " + subscription.filter);
            }
            return false;
        }
    }

    bool publish(Message message, SendId ticket) {
        // Paho reports a QoS 0 message as soon as it is written, so those behind it hardly wait.
        const bool can_lead = message.qos == 0;
        Outgoing outgoing{std::move(message), ticket};
        return convoy_.join(outgoing, can_lead) || send(outgoing, can_lead);
    }

    void disconnect() {
        try {
            paho_.disconnect()->wait_for(300ms);
        } catch (const paho::exception& error) {
            log::debug("no goodbye to the broker: {}", error.what());
        }
    }

    bool is_open() const { return paho_.is_connected(); }
    BrokerLimits limits() const { return limits_; }

private:
    struct Outgoing {
        Message message;
        SendId ticket = 0;
    };

    /// Hears of the convoy's leader.
    struct BatchListener final : paho::iaction_listener {
        explicit BatchListener(Client& owner) : client(owner) {}

        void on_success(const paho::token& token) override {
            client.on_success(token);
            client.send_followers();
        }

        void on_failure(const paho::token& /*token*/) override { client.handlers_.lost(); }

        Client& client;
    };

    bool send(Outgoing& outgoing, bool leads) {
        auto& [message, ticket] = outgoing;
        auto packet = paho::message::create(std::move(message.topic), std::move(message.payload),
                                            message.qos, message.retain);
        if (v5_ && !message.correlation.empty()) {
            packet->set_properties({{paho::property::CORRELATION_DATA, message.correlation}});
        }
        paho::iaction_listener* listener = this;
        try {
            paho_.publish(std::move(packet), std::bit_cast<void*>(std::uintptr_t{ticket}),
                          leads ? escort_ : *listener);
        } catch (const paho::exception& error) {
            if (error.get_return_code() != MQTTASYNC_BAD_UTF8_STRING) {
                return false;
            }
            handlers_.delivered(ticket, SendResult::refused);
            if (leads) {
                send_followers();
            }
        }
        return true;
    }

    void send_followers() {
        convoy_.release([this](Outgoing& follower) {
            if (!send(follower, false)) {
                handlers_.lost();
            }
        });
    }

    int version() const { return v5_ ? MQTTVERSION_5 : MQTTVERSION_3_1_1; }

    paho::create_options create_options() const {
        paho::create_options options(version());
        options.set_max_buffered_messages(queue_limit);
        return options;
    }

    void fill_in(paho::connect_options& options, const SessionOptions& login) {
        const auto& settings = login.settings;
        options.set_mqtt_version(version());
        options.set_clean_session(!v5_);
        options.set_clean_start(v5_);
        options.set_keep_alive_interval(settings.keep_alive);
        options.set_connect_timeout(2 * connect_timeout); // Ours comes first.
        options.set_will(paho::will_options(login.will_topic, std::string("offline"), 1, true));
        if (!settings.username.empty()) {
            options.set_user_name(settings.username);
        }
        if (!settings.password.empty()) {
            options.set_password(settings.password);
        }
        if (v5_) {
            options.set_properties({{paho::property::MAXIMUM_PACKET_SIZE, largest_packet}});
        }
        if (url_.secure) {
            options.set_ssl(tls_options(settings.tls));
        }
    }

    static paho::ssl_options tls_options(const TlsSettings& tls) {
        paho::ssl_options options;
        options.set_trust_store(tls.ca_file);
        options.set_key_store(tls.cert_file);
        options.set_private_key(tls.key_file);
        options.set_private_key_password(tls.key_password);
        options.set_enable_server_cert_auth(tls.verify);
        options.set_verify(tls.verify); // The host name, which Paho does not check by default.
        if (!tls.alpn.empty()) {
            options.set_alpn_protos(tls.alpn);
        }
        return options;
    }

    static void await(paho::token& token, const std::function<bool()>& abandoned) {
        const auto deadline = SteadyClock::now() + connect_timeout;
        while (!token.wait_for(100ms)) {
            if (abandoned() || SteadyClock::now() > deadline) {
                throw ConnectFailure(FailureCause::unreachable, "it does not answer");
            }
        }
    }

    ConnectFailure explain(const paho::exception& error, const TlsSettings& tls) const {
        const auto stage = error.get_message();
        if (stage.starts_with("CONNACK")) {
            return refusal(error.get_return_code());
        }
        if (const auto fault = url_.secure ? diagnose_tls(url_, tls) : std::nullopt) {
            return {FailureCause::refused, *fault};
        }
        if (stage == "socket error") {
            return {FailureCause::hung_up, url_.secure
                                               ? "it hung up; does it want a client certificate?"
                                               : "it hung up; does that port want TLS?"};
        }
        return {FailureCause::unreachable,
                url_.secure ? "no broker answers there, or it wants a client certificate"
                            : "no broker answers there; check the URL's scheme, host and port"};
    }

    void read_limits(const paho::properties& properties) {
        if (auto most = property<std::uint16_t>(properties, paho::property::RECEIVE_MAXIMUM)) {
            limits_.unacknowledged = *most;
        }
        if (auto most = property<std::uint32_t>(properties, paho::property::MAXIMUM_PACKET_SIZE)) {
            limits_.packet_bytes = *most;
        }
    }

    void report(const paho::token& token, SendResult delivery) const {
        if (const auto ticket = std::bit_cast<std::uintptr_t>(token.get_user_context())) {
            handlers_.delivered(static_cast<SendId>(ticket), delivery);
        }
    }

    bool was_refused(const paho::token& token) const {
        return v5_ && token.get_reason_code() >= paho::ReasonCode::UNSPECIFIED_ERROR;
    }

    void on_success(const paho::token& token) override {
        report(token, was_refused(token) ? SendResult::refused : SendResult::acknowledged);
    }

    void on_failure(const paho::token& token) override {
        report(token, was_refused(token) ? SendResult::refused : SendResult::lost);
    }

    Handlers handlers_;
    BrokerUrl url_;
    bool v5_;
    BrokerLimits limits_;
    PublishBatcher<Outgoing> convoy_;
    BatchListener escort_{*this};
    std::unique_ptr<paho::connect_options> options_; ///< Paho's copies point into it.
    paho::async_client paho_; ///< Last, because destroying it calls the handlers.
};

PahoConnection::PahoConnection(const SessionOptions& login, const std::string& url,
                               ProtocolVersion version, Handlers handlers,
                               const std::function<bool()>& abandoned) {
    keep_paho_running();
    client_ = std::make_unique<Client>(login, url, version, std::move(handlers));
    client_->connect(login, abandoned);
    for (const auto& subscription : login.subscriptions) {
        if (!client_->subscribe(subscription, abandoned)) {
            log::warning("the broker refuses the subscription to {}; check its access rules",
                         subscription.filter);
            refused_.push_back(subscription);
        }
    }
}

void PahoConnection::retry_subscriptions(const std::function<bool()>& abandoned) {
    for (auto& subscription : std::exchange(refused_, {})) {
        if (client_->subscribe(subscription, abandoned)) {
            log::info("the broker now grants the subscription to {}", subscription.filter);
        } else {
            refused_.push_back(std::move(subscription));
        }
    }
}

PahoConnection::~PahoConnection() = default;

BrokerLimits PahoConnection::limits() const {
    return client_->limits();
}

bool PahoConnection::is_open() const {
    return client_->is_open();
}

bool PahoConnection::publish(Message message, SendId ticket) {
    return client_->publish(std::move(message), ticket);
}

void PahoConnection::disconnect() {
    client_->disconnect();
}

void PahoConnection::ignore_proxies() {
    // Paho would send MQTT through these, whatever `no_proxy` says, and has no option against it.
    ::unsetenv("http_proxy");
    ::unsetenv("https_proxy");
}

} // namespace busbar::mqtt
