#include "status/http/http_message.hpp"

#define CPPHTTPLIB_RANGE_MAX_COUNT 1
#include <httplib.h>

namespace opcbridge::status {
namespace {

class MemoryStream final : public httplib::Stream {
public:
    explicit MemoryStream(std::string_view input) : input_(input) {}

    [[nodiscard]] bool is_readable() const override { return true; }
    [[nodiscard]] bool is_writable() const override { return true; }
    [[nodiscard]] socket_t socket() const override { return 0; }
    void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
    void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}

    ssize_t read(char* bytes, std::size_t size) override {
        const std::size_t count = input_.copy(bytes, size);
        input_.remove_prefix(count);
        return static_cast<ssize_t>(count);
    }

    ssize_t write(const char* bytes, std::size_t size) override {
        output.append(bytes, size);
        return static_cast<ssize_t>(size);
    }

    std::string output;

private:
    std::string_view input_;
};

/// The library's parser and writer, without its sockets and threads.
class MessageHandler final : private httplib::Server {
public:
    explicit MessageHandler(const Routes& routes) {
        set_default_headers({
            {"Content-Security-Policy",
             "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
            {"X-Content-Type-Options", "nosniff"},
            {"Cache-Control", "no-store"},
            {"Allow", "GET, HEAD"},
        });
        // This comes before the library would read a body.
        set_pre_routing_handler([&routes](const httplib::Request& in, httplib::Response& out) {
            Response response =
                routes.answer({in.method, in.get_header_value("Host"), in.path, in.params});
            out.status = response.status;
            out.set_content(std::move(response.body), response.contentType);
            return HandlerResponse::Handled;
        });
    }

    std::string answer(std::string_view head) {
        MemoryStream stream(head);
        bool isClosed = false;
        process_request(stream, {}, 0, {}, 0, true, isClosed, nullptr);
        return std::move(stream.output);
    }
};

}  // namespace

std::string answerHttp(const Routes& routes, std::string_view head) {
    return MessageHandler(routes).answer(head);
}

}  // namespace opcbridge::status
