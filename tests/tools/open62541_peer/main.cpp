// open62541's stock server and client, driven by tests/e2e/open62541.
#include <open62541/plugin/log.h>
#include <poll.h>

#include <cstdio>
#include <fstream>
#include <iostream>
#include <list>

#include "tests/tools/open62541_peer/peer.hpp"

namespace peer {

std::string Options::operator[](const std::string& name) const {
    return values.contains(name) ? values.at(name) : "";
}

UA_ByteString Options::file(const std::string& name) const {
    static std::list<std::string> contents;
    std::ifstream stream(values.at(name), std::ios::binary);
    return borrow(contents.emplace_back(std::istreambuf_iterator<char>(stream),
                                        std::istreambuf_iterator<char>()));
}

UA_String borrow(std::string_view text) {
    return {text.size(), reinterpret_cast<UA_Byte*>(const_cast<char*>(text.data()))};
}

void check(UA_StatusCode status) {
    if (status != UA_STATUSCODE_GOOD) {
        throw std::runtime_error(UA_StatusCode_name(status));
    }
}

// The stock logger writes to standard output, which carries the answers.
UA_Logger* errorLog() {
    static UA_Logger logger{[](void*, UA_LogLevel, UA_LogCategory, const char* text, va_list list) {
        std::vfprintf(stderr, text, list);
        std::fputc('\n', stderr);
    }};
    return &logger;
}

void serveCommands(
    const std::function<void()>& iterate,
    const std::function<std::string(const std::string&, const std::string&)>& answer) {
    // Without a buffer, poll sees all input that has not been read.
    std::setvbuf(stdin, nullptr, _IONBF, 0);
    std::cerr << "ready\n";
    for (;;) {
        iterate();
        if (pollfd input{0, POLLIN, 0}; poll(&input, 1, 5) <= 0) {
            continue;
        }
        std::string line;
        if (!std::getline(std::cin, line)) {
            return;
        }
        const std::size_t blank = line.find(' ');
        try {
            const std::string result = answer(line.substr(0, blank), line.substr(blank + 1));
            std::cout << R"({"result":)" << result << "}" << std::endl;
        } catch (const std::exception& failure) {
            std::cout << R"({"error":")" << failure.what() << "\"}" << std::endl;
        }
    }
}

}  // namespace peer

int main(int count, char** words) {
    peer::Options options;
    for (int i = 1; i < count; ++i) {
        const std::string word = words[i];
        options.values[word.substr(0, word.find('='))] = word.substr(word.find('=') + 1);
    }
    try {
        options["role"] == "server" ? peer::runServer(options) : peer::runClient(options);
    } catch (const std::exception& failure) {
        std::cerr << "failed: " << failure.what() << '\n';
        std::_Exit(1);
    }
    std::_Exit(0);  // The library's own leaks are not under test.
}
