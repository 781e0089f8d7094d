#pragma once

#include <cstdlib>
#include <filesystem>
#include <optional>

#include "store/store.hpp"
#include "support/virtual_loop.hpp"

namespace busbar::test {

/// A real store for a test on a virtual loop. Its folder is in memory, so commits are quick.
class TemporaryStore {
public:
    explicit TemporaryStore(VirtualLoop& time) : time_(time) {
        std::string pattern = "/dev/shm/busbar-test-XXXXXX";
        settings.directory = ::mkdtemp(pattern.data());
        settings.outboxes = {{"mqtt"}};
        reopen();
        // The store works in order, so this read returns after everything that was queued.
        time_.wait_for_other_threads = [this] { store_->note({}, {}).get(); };
    }
    TemporaryStore(const TemporaryStore&) = delete;
    TemporaryStore& operator=(const TemporaryStore&) = delete;
    ~TemporaryStore() {
        time_.wait_for_other_threads = [] {};
        store_.reset();
        std::filesystem::remove_all(settings.directory);
    }

    /// Closes the database and opens it again, as a restart does.
    void reopen() { store_.emplace(time_.loop, settings); }

    store::Store& operator*() { return *store_; }
    store::Store* operator->() { return &*store_; }

    store::Settings settings;

private:
    VirtualLoop& time_;
    std::optional<store::Store> store_;
};

} // namespace busbar::test
