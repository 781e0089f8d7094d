#include "app/command_line.hpp"

#include <iostream>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "support/log.hpp"
#include "support/text.hpp"
#include "support/version.hpp"

namespace busbar::app {

namespace {

constexpr int bad_arguments = 2;

CLI::Option* add(CLI::App& parser, const CliOption& option, bool* flag) {
    return parser.add_flag(option.names, *flag, option.help);
}

template <typename Text>
CLI::Option* add(CLI::App& parser, const CliOption& option, Text* text) {
    return parser.add_option(option.names, *text, option.help);
}

/// Also `000CH`, as manuals and Busbar's own messages write an address.
std::optional<std::int64_t> whole_number(const std::string& word) {
    const bool suffixed = word.ends_with('H') || word.ends_with('h');
    return text::parse_integer(suffixed ? "0x" + word.substr(0, word.size() - 1) : word);
}

// CLI11's own conversion would read `--unit 010` as octal.
template <typename Number>
    requires std::assignable_from<Number&, int> && (!std::same_as<Number, std::string>)
CLI::Option* add(CLI::App& parser, const CliOption& option, Number* number) {
    const auto convert = [number, name = option.names](const CLI::results_t& words) {
        const auto value = whole_number(words.front());
        if (!value || !std::in_range<int>(*value)) {
            throw CLI::ValidationError(name + " takes a whole number, not '" + words.front() + "'");
        }
        *number = static_cast<int>(*value);
        return true;
    };
    return parser.add_option(option.names, CLI::callback_t(convert), option.help);
}

void add_command(CLI::App& program, const Subcommand& command, bool& verbose) {
    CLI::App& parser = *program.add_subcommand(command.name, command.summary);
    for (const CliOption& option : command.options) {
        std::visit([&](auto* target) { return add(parser, option, target); }, option.target)
            ->type_name(option.placeholder)
            ->required(option.required);
    }
    parser.add_flag("-v,--verbose", verbose, "Also log debug messages");
    std::string footer = "Example:";
    for (const auto line : text::split(command.example, '\n')) {
        footer.append("\n  ").append(text::trim(line));
    }
    parser.footer(footer);
}

/// A misspelt option is reported first, since it explains why a required option is missing.
std::string error_message(const CLI::App& parser, const CLI::ParseError& error) {
    std::vector<std::string> names;
    for (const CLI::Option* option : parser.get_options()) {
        for (const std::string& name : option->get_lnames()) {
            names.push_back("--" + name);
        }
    }
    for (const std::string& word : parser.remaining()) {
        if (word.starts_with("--") && word.size() > 2) {
            const std::string name = word.substr(0, word.find('='));
            return "unknown option '" + name + "'" + text::suggestion(name, names);
        }
    }
    return error.what();
}

} // namespace

std::variant<const Subcommand*, int> parse_command_line(std::span<const Subcommand> commands,
                                                        int argc, char** argv) {
    CLI::App program("Busbar bridges Modbus devices to MQTT and REST.", "busbar");
    program.set_version_flag("--version", "busbar " + std::string(version()));
    program.footer("Start with 'busbar demo'. 'busbar SUBCOMMAND --help' shows an example.");
    program.require_subcommand(0, 1);
    bool verbose = false;
    std::vector<std::string> names;
    for (const Subcommand& command : commands) {
        add_command(program, command, verbose);
        names.push_back(command.name);
    }

    try {
        program.parse(argc, argv);
    } catch (const CLI::Success& request) {
        return program.exit(request);
    } catch (const CLI::ParseError& error) {
        if (const auto chosen = program.get_subcommands(); !chosen.empty()) {
            const std::string call = "busbar " + chosen.front()->get_name();
            std::cerr << call << ": " << error_message(*chosen.front(), error) << "\nSee '" << call
                      << " --help'.\n";
        } else if (std::string_view(argv[1]) == "help") {
            std::cout << program.help();
            return 0;
        } else {
            std::cerr << "busbar: unknown subcommand '" << argv[1] << "'"
                      << text::suggestion(argv[1], names) << '\n';
        }
        return bad_arguments;
    }

    for (const Subcommand& command : commands) {
        if (program.got_subcommand(command.name)) {
            const log::Level usual = command.quiet ? log::Level::error : log::Level::info;
            log::set_level(verbose ? log::Level::debug : usual);
            return &command;
        }
    }
    std::cerr << program.help();
    return bad_arguments;
}

} // namespace busbar::app
