#pragma once

#include <functional>
#include <string>

#include "device/factory.hpp"
#include "scan/scan_plan.hpp"
#include "scan/scan_result.hpp"

namespace busbar::modbus {
class Link;
}

namespace busbar::scan {

class Examiner;

/// Looks for units at each setting of a plan. It only reads. The Asio thread only.
class Scanner {
public:
    struct Listener {
        /// Which unit is being tried; the next call makes it obsolete.
        std::function<void(const std::string&)> on_progress;
        /// A setting that is begun, a unit that was found, or a diagnosis.
        std::function<void(const std::string&)> on_news;
    };

    Scanner(asio::any_io_executor executor, Plan plan, device::Recogniser recognise,
            Listener listener);

    /// Throws Error (offline) if the port or the address cannot be opened at all.
    Task<> run();
    /// Makes `run` end after the present unit, with what it has found.
    void interrupt() { interrupted_ = true; }
    const Findings& findings() const { return findings_; }

private:
    Task<> try_setting(modbus::Endpoint setting, bool first);
    Task<> listen(modbus::Link& link);
    Task<> sweep(Examiner& examiner);
    Task<> look_for(Examiner& examiner, std::uint8_t unit, bool slow);
    Task<> merge_aliases(Examiner& examiner);
    void explain_garbage(const modbus::Endpoint& setting);
    void explain_silence();
    void note(const std::string& text);

    asio::any_io_executor executor_;
    Plan plan_;
    device::Recogniser recognise_;
    Listener listener_;
    Findings findings_;
    bool noisy_ = false; ///< The line was not silent before the scan.
    bool interrupted_ = false;
};

} // namespace busbar::scan
