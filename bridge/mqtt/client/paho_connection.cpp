#include "mqtt/client/paho_connection.hpp"

#include <bit>
#include <utility>

#include <mqtt/async_client.h>

#include "mqtt/client/tls_diagnosis.hpp"
#include "support/log.hpp"

namespace paho = ::mqtt;

namespace busbar::mqtt {
namespace {

using namespace std::chrono_literals;

constexpr auto connect_timeout = 8s;
/// This is larger than the sender's windows, so that Paho's queue never refuses a message.
constexpr int queue_limit = 4096;
/// Paho reads a whole packet into memory, so we ask the broker to drop packets larger than this.
constexpr int max_packet_bytes = 8 * 1024 * 1024;

/// When its last client is destroyed, Paho takes a second to stop its threads and then shuts
/// OpenSSL's locks down, which races with the process's exit. So one unused client stays for ever.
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
    const bool too_large = message.get_payload().size() > ReceivedMessage::max_payload;
    ReceivedMessage received{.topic = message.get_topic(),
                             .payload = too_large ? std::string() : message.get_payload(),
                             .too_large = too_large,
                             .retained = message.is_retained(),
                             .redelivered = message.is_duplicate(),
                             .response_topic = text_of(paho::property::RESPONSE_TOPIC),
                             .correlation = text_of(paho::property::CORRELATION_DATA)};
    if (auto left = property<std::uint32_t>(properties, paho::property::MESSAGE_EXPIRY_INTERVAL)) {
        // The broker rounds what is left down to whole seconds.
        received.expires = timestamp_now() + std::chrono::seconds(std::max(*left, 1U));
    }
    return received;
}

/// The codes of CONNACK are below 128 in MQTT 3.1.1, and from 128 in MQTT 5.
ConnectFailure connack_failure(int code) {
    switch (code) {
    case 1:
    case 0x84:
        return {ConnectFailureCause::wrong_version,
                "it does not support this version of MQTT; check 'version'"};
    case 2:
    case 0x85:
        return {ConnectFailureCause::refused, "it refuses the client id; set 'client_id'"};
    case 4:
    case 5:
    case 0x86:
    case 0x87:
        return {ConnectFailureCause::refused,
                "it refuses the login; check 'username' and 'password'"};
    default:
        return {ConnectFailureCause::refused,
                fmt::format("it refuses the connection with code {}", code)};
    }
}

} // namespace

class PahoConnection::Impl final : paho::iaction_listener {
public:
    Impl(const ConnectOptions& options, const std::string& url, ProtocolVersion version,
         ClientListener& listener, std::function<void()> on_lost)
        : listener_(listener), on_lost_(std::move(on_lost)), url_(parse_broker_url(url)),
          v5_(version == ProtocolVersion::v5),
          paho_(url_.for_paho, options.settings.client_id, create_options(), nullptr) {
        paho_.set_message_callback([this](const paho::const_message_ptr& message) {
            try {
                listener_.on_message(to_received(*message));
            } catch (const std::exception& error) {
                log::error("an MQTT message could not be read: {}", error.what());
            }
        });
        paho_.set_connection_lost_handler([this](const std::string&) { on_lost_(); });
        paho_.set_disconnected_handler(
            [this](const paho::properties&, paho::ReasonCode) { on_lost_(); });
    }

    void connect(const ConnectOptions& options, const std::function<bool()>& cancelled) {
        try {
            paho_options_ = std::make_unique<paho::connect_options>();
            fill_in(*paho_options_, options.settings, options.will);
            const auto token = paho_.connect(*paho_options_);
            await(*token, cancelled);
            read_limits(token->get_connect_response().get_properties());
        } catch (const paho::exception& error) {
            throw explain(error, options.settings.tls);
        }
    }

    bool subscribe(const Subscription& subscription, const std::function<bool()>& cancelled) {
        const paho::subscribe_options options(false, subscription.retain_as_published);
        try {
            await(*paho_.subscribe(subscription.filter, 1, options), cancelled);
            return true;
        } catch (const paho::exception&) {
            if (!is_open()) {
                throw ConnectFailure(ConnectFailureCause::refused,
                                     "it closed the connection after the subscription to " +
                                         subscription.filter);
            }
            return false;
        }
    }

    bool publish(Message message, SendId id) {
        auto packet = paho::message::create(std::move(message.topic), std::move(message.payload),
                                            message.qos, message.retain);
        if (v5_ && !message.correlation.empty()) {
            packet->set_properties({{paho::property::CORRELATION_DATA, message.correlation}});
        }
        try {
            paho_.publish(std::move(packet), std::bit_cast<void*>(std::uintptr_t{id}), *this);
        } catch (const paho::exception& error) {
            if (error.get_return_code() != MQTTASYNC_BAD_UTF8_STRING) {
                return false;
            }
            listener_.on_result(id, SendResult::refused);
        }
        return true;
    }

    void disconnect() {
        try {
            paho_.disconnect()->wait_for(300ms);
        } catch (const paho::exception& error) {
            log::debug("cannot disconnect from the broker cleanly: {}", error.what());
        }
    }

    bool is_open() const { return paho_.is_connected(); }
    BrokerLimits limits() const { return limits_; }

private:
    int version() const { return v5_ ? MQTTVERSION_5 : MQTTVERSION_3_1_1; }

    paho::create_options create_options() const {
        paho::create_options options(version());
        options.set_max_buffered_messages(queue_limit);
        return options;
    }

    void fill_in(paho::connect_options& options, const ClientSettings& settings,
                 const Message& will) {
        options.set_mqtt_version(version());
        options.set_clean_session(!v5_);
        options.set_clean_start(v5_);
        options.set_keep_alive_interval(settings.keep_alive);
        options.set_connect_timeout(2 * connect_timeout); // Our own timeout comes first.
        options.set_will(paho::will_options(will.topic, will.payload, will.qos, will.retain));
        if (!settings.username.empty()) {
            options.set_user_name(settings.username);
        }
        if (!settings.password.empty()) {
            options.set_password(settings.password);
        }
        if (v5_) {
            options.set_properties({{paho::property::MAXIMUM_PACKET_SIZE, max_packet_bytes}});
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
        options.set_verify(tls.verify); // Paho does not check the host name by default.
        if (!tls.alpn.empty()) {
            options.set_alpn_protos(tls.alpn);
        }
        return options;
    }

    static void await(paho::token& token, const std::function<bool()>& cancelled) {
        const auto deadline = SteadyClock::now() + connect_timeout;
        while (!token.wait_for(100ms)) {
            if (cancelled() || SteadyClock::now() > deadline) {
                throw ConnectFailure(ConnectFailureCause::unreachable, "it does not answer");
            }
        }
    }

    ConnectFailure explain(const paho::exception& error, const TlsSettings& tls) const {
        const auto stage = error.get_message();
        if (stage.starts_with("CONNACK")) {
            return connack_failure(error.get_return_code());
        }
        if (const auto fault = url_.secure ? diagnose_tls(url_, tls) : std::nullopt) {
            return {ConnectFailureCause::refused, *fault};
        }
        if (stage == "socket error") {
            return {ConnectFailureCause::closed,
                    url_.secure ? "it closed the connection; does it want a client certificate?"
                                : "it closed the connection; does that port want TLS?"};
        }
        return {ConnectFailureCause::unreachable,
                url_.secure ? "no broker answers there, or it wants a client certificate"
                            : "no broker answers there; check the URL's scheme, host and port"};
    }

    void read_limits(const paho::properties& properties) {
        if (auto limit = property<std::uint16_t>(properties, paho::property::RECEIVE_MAXIMUM)) {
            limits_.receive_maximum = *limit;
        }
        if (auto limit = property<std::uint32_t>(properties, paho::property::MAXIMUM_PACKET_SIZE)) {
            limits_.packet_bytes = *limit;
        }
    }

    void report(const paho::token& token, SendResult result) const {
        if (const auto context = std::bit_cast<std::uintptr_t>(token.get_user_context())) {
            listener_.on_result(static_cast<SendId>(context), result);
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

    ClientListener& listener_;
    std::function<void()> on_lost_;
    BrokerUrl url_;
    bool v5_;
    BrokerLimits limits_;
    std::unique_ptr<paho::connect_options> paho_options_; ///< Paho's copies point into it.
    paho::async_client paho_; ///< The last member, because its destructor runs callbacks.
};

PahoConnection::PahoConnection(const ConnectOptions& options, const std::string& url,
                               ProtocolVersion version, ClientListener& listener,
                               std::function<void()> on_lost,
                               const std::function<bool()>& cancelled) {
    keep_paho_running();
    impl_ = std::make_unique<Impl>(options, url, version, listener, std::move(on_lost));
    impl_->connect(options, cancelled);
    for (const auto& subscription : options.subscriptions) {
        if (!impl_->subscribe(subscription, cancelled)) {
            log::warning("the broker refuses the subscription to {}; check its access rules",
                         subscription.filter);
            refused_.push_back(subscription);
        }
    }
}

void PahoConnection::retry_subscriptions(const std::function<bool()>& cancelled) {
    for (auto& subscription : std::exchange(refused_, {})) {
        if (impl_->subscribe(subscription, cancelled)) {
            log::info("the broker now grants the subscription to {}", subscription.filter);
        } else {
            refused_.push_back(std::move(subscription));
        }
    }
}

PahoConnection::~PahoConnection() = default;

BrokerLimits PahoConnection::limits() const {
    return impl_->limits();
}

bool PahoConnection::is_open() const {
    return impl_->is_open();
}

bool PahoConnection::publish(Message message, SendId id) {
    return impl_->publish(std::move(message), id);
}

void PahoConnection::disconnect() {
    impl_->disconnect();
}

} // namespace busbar::mqtt
