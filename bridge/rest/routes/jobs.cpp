#include <algorithm>

#include <fmt/core.h>

#include "model/csv.hpp"
#include "rest/routes/routes.hpp"

namespace busbar::rest::routes {
namespace {

/// Few enough that memory does not grow with the result, nor the store's thread keep others long.
constexpr std::int64_t rows_per_read = 250;

using RowHandler = std::function<void(const std::string& row)>;

HttpResponse job_response(const RouteContext& context, Job job) {
    if (context.caller->access < job.access) {
        job.result = nullptr;
    }
    return json_response(to_json(job));
}

void for_each_row(service::Api& api, BlockingRunner& runner, const Job& job, std::int64_t offset,
                  std::int64_t count, const RowHandler& handle) {
    while (count > 0) {
        const auto rows = runner.run(api.rows(job.id, offset, std::min(count, rows_per_read)));
        if (rows.empty()) {
            throw Error(ErrorCode::not_found, "the job's rows have been removed to make room");
        }
        std::ranges::for_each(rows, handle);
        offset += std::ssize(rows);
        count -= std::ssize(rows);
    }
}

/// The result with one page of its rows.
HttpResponse json_page(const RouteContext& context, const Job& job) {
    const std::int64_t offset = context.query_integer("offset", 0).value_or(0);
    const std::int64_t count =
        std::min(context.query_integer("limit", 1).value_or(Job::max_rows), job.rows - offset);
    Json others = job.result.is_object() ? job.result : Json::object();
    if (job.rows_member.empty()) {
        return json_response(others);
    }
    others.erase(job.rows_member);
    others.set("rows", job.rows).set("offset", offset).add(job.rows_member, Json::array());
    std::string opening = others.dump();
    opening.resize(opening.rfind(']'));
    return {.content_type = json_type,
            .write_body = [&api = context.api, &runner = context.runner, job, offset, count,
                           opening](BodyWriter& writer) {
                writer.write(opening);
                std::string_view separator;
                for_each_row(api, runner, job, offset, count, [&](const std::string& row) {
                    writer.write(std::exchange(separator, ","));
                    writer.write(row);
                });
                writer.write("]}\n");
            }};
}

/// A result without rows makes one line.
void write_csv(service::Api& api, BlockingRunner& runner, const Job& job, const CsvTable& table,
               BodyWriter& writer) {
    writer.write(table.header());
    if (job.rows_member.empty() && job.result.is_object()) {
        writer.write(table.line(job.result));
    }
    for_each_row(api, runner, job, 0, job.rows,
                 [&](const std::string& row) { writer.write(table.line(Json::parse(row))); });
}

HttpResponse csv_file(const RouteContext& context, const Job& job) {
    const bool commas = context.query_choice("dialect", {"comma", "semicolon"}) == "comma";
    CsvTable table(commas ? CsvDialect::comma : CsvDialect::semicolon);
    if (job.rows_member.empty() && job.result.is_object()) {
        table.learn_columns(job.result);
    }
    for_each_row(context.api, context.runner, job, 0, job.rows,
                 [&table](const std::string& row) { table.learn_columns(Json::parse(row)); });
    const std::string disposition =
        fmt::format(R"(attachment; filename="{}-{}-{}.csv")", job.device, job.command,
                    busbar::to_string(job.created).substr(0, 10));
    return {.content_type = "text/csv; charset=utf-8",
            .write_body = [&api = context.api, &runner = context.runner, job, table](
                              BodyWriter& writer) { write_csv(api, runner, job, table, writer); },
            .headers = {{"Content-Disposition", disposition}}};
}

} // namespace

HttpResponse get_job(const RouteContext& context) {
    return job_response(context,
                        context.runner.run(context.api.job(context.path_parameters.at(0))));
}

HttpResponse cancel_job(const RouteContext& context) {
    return job_response(context, context.runner.run(context.api.cancel(
                                     context.path_parameters.at(0), *context.caller)));
}

HttpResponse get_result(const RouteContext& context) {
    const bool as_csv = context.query_choice("format", {"json", "csv"}) == "csv";
    const Job job = context.runner.run(context.api.job(context.path_parameters.at(0)));
    if (context.caller->access < job.access) {
        throw Error(ErrorCode::forbidden, fmt::format("the result of {} needs {} access",
                                                      job.command, to_string(job.access)));
    }
    if (!job.finished()) {
        throw Error(ErrorCode::wrong_state,
                    fmt::format("the job is still {}; ask again once it has finished",
                                to_string(job.status)));
    }
    if (job.status != JobStatus::done && job.result.is_null() && job.rows == 0) {
        throw Error(ErrorCode::wrong_state,
                    fmt::format("the job has no result: its status is {}", to_string(job.status)));
    }
    context.ask_to_wait();
    return as_csv ? csv_file(context, job) : json_page(context, job);
}

} // namespace busbar::rest::routes
