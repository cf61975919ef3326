#include "base/worker.hpp"
#include "ua/client/resolve.hpp"
#include "ua/client/tcp_channel.hpp"
#include "ua/client/transport.hpp"

namespace opcbridge::ua {
namespace {

class TcpTransport final : public Transport {
public:
    base::Executor& executor() override { return loop_; }
    void start() override { loop_.start(); }
    void stop() override { loop_.stop(); }

    std::shared_ptr<base::Executor> newWorker() override {
        const auto worker = std::make_shared<base::Worker>();
        return {worker, &worker->executor()};
    }

    bool wait(base::Signal& signal, base::Millis longest) override {
        return signal.waitFor(longest);
    }

    std::vector<std::string> resolve(const std::string& url) override {
        return resolveEndpoint(url);
    }

    std::unique_ptr<Channel> open(const ChannelRequest& request, Channel::Events events) override {
        return std::make_unique<TcpChannel>(loop_, request, std::move(events));
    }

private:
    EventLoop loop_;
};

}  // namespace

std::shared_ptr<Transport> makeTcpTransport() {
    return std::make_shared<TcpTransport>();
}

}  // namespace opcbridge::ua
