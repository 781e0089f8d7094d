#pragma once

#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "service/fleet/device.hpp"
#include "service/service.hpp"

namespace busbar::service {

/// The configured buses and devices, from their start to their retirement. The Asio thread only.
class Fleet {
public:
    explicit Fleet(Context& context) : context_(context) {}

    /// Null if there is none.
    std::shared_ptr<Device> device(const std::string& id) const;
    std::shared_ptr<Device> device_at(const std::string& bus, int unit) const;
    std::shared_ptr<Bus> line(const std::string& id) const;
    /// In config order.
    std::vector<bus::Report> reports() const;

    /// Keeps what is unchanged. What is new starts once the old has let go of its ports.
    void apply(Settings settings);
    void start();
    /// Retires everything, and leaves the cache as it is.
    void stop();
    /// Something that was retired is still at work.
    bool settling() const { return settling_; }

private:
    using Devices = std::unordered_map<std::string, std::shared_ptr<Device>>;
    using Lines = std::unordered_map<std::string, std::shared_ptr<Bus>>;

    /// Each of these returns the former ones that were not kept.
    Lines replace_lines(std::vector<bus::Settings> buses);
    Devices replace_devices(std::vector<DeviceSettings> devices);
    void retire(const Devices& devices, const Lines& lines, Duration grace);
    Task<> settle();
    Task<> close(std::shared_ptr<Bus> line);
    void start_newcomers();

    Context& context_;
    Lines lines_;
    std::vector<std::string> line_order_;
    Devices devices_;
    bool started_ = false;

    std::vector<std::weak_ptr<Device>> newcomers_;
    /// A retired device lives until its poller and its jobs have let go of it.
    std::vector<std::weak_ptr<Device>> leaving_devices_;
    std::vector<std::shared_ptr<Bus>> leaving_lines_;
    Instant cutoff_;
    int closing_lines_ = 0;
    bool settling_ = false;
    std::size_t next_rank_ = 0;
};

} // namespace busbar::service
