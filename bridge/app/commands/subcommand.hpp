#pragma once

#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace busbar::app {

/// A flag, an option or a positional argument, and the variable that receives it.
struct CliOption {
    std::string names;       ///< `-c,--config`, or `URL` for a positional argument.
    std::string placeholder; ///< `FILE`; empty for a flag or a positional argument.
    std::string help;
    std::variant<bool*, int*, std::optional<int>*, std::string*, std::vector<std::string>*> target;
    bool required = false;
};

/// A subcommand, described without CLI11, whose header is slow to compile.
struct Subcommand {
    std::string name;
    std::string summary;
    std::string example; ///< One or more command lines.
    std::vector<CliOption> options;
    /// Owns the options' variables, and returns the exit status. A FileError, or an Error with
    /// `bad_argument`, ends the program with its message and status 2; any other exception with 1.
    std::function<int()> run;
    /// Hides the log's warnings, which would repeat the subcommand's own messages.
    bool quiet = false;
};

Subcommand run_command();
Subcommand check_command();
Subcommand demo_command();
Subcommand read_command();
Subcommand scan_command();
Subcommand simulate_command();
Subcommand models_command();
Subcommand import_command();

} // namespace busbar::app
