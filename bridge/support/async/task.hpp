#pragma once

#include <utility> // Asio 1.22 uses std::exchange without including it.

#include <asio/awaitable.hpp>

namespace busbar {

/// A coroutine on the Asio thread.
///
/// g++ 12 destroys an aggregate or lambda temporary twice in a statement that holds a `co_await`.
/// It also evaluates both arms of a `?:` there. Name such arguments on the line before, and write
/// one `co_await` a statement.
template <typename T = void>
using Task = asio::awaitable<T>;

} // namespace busbar
