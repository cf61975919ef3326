#include "com/client/da/remote_sync_io.hpp"

#include "com/variant.hpp"

namespace opcbridge::com {

std::vector<da::Sample> readThroughGroups(const ItemFinder& find,
                                          const std::vector<std::string>& ids) {
    std::vector<da::Sample> samples(ids.size(), {.result = classic::Result::Fail});
    const auto found = find(ids, [&](IOPCSyncIO& io, const RemoteGroup::Entries& entries) {
        auto read = readItems(io, OPC_DS_DEVICE, entries.handles);
        for (std::size_t n = 0; n < read.size(); ++n) {
            samples[entries.positions[n]] = std::move(read[n]);
        }
    });
    for (std::size_t i = 0; i < ids.size(); ++i) {
        samples[i].result = failed(found[i]) ? found[i] : samples[i].result;
    }
    return samples;
}

std::vector<classic::Result> writeThroughGroups(const ItemFinder& find,
                                                const std::vector<da::ItemWrite>& writes) {
    std::vector<classic::Result> results(writes.size(), classic::Result::NotSupported);
    std::vector<std::size_t> plain;
    std::vector<std::string> ids;
    for (std::size_t i = 0; i < writes.size(); ++i) {
        if (!writes[i].vqt.quality && !writes[i].vqt.time) {
            plain.push_back(i);
            ids.push_back(writes[i].id);
        }
    }
    if (plain.empty()) {
        return results;
    }
    const auto found = find(ids, [&](IOPCSyncIO& io, const RemoteGroup::Entries& entries) {
        Variants values;
        for (const std::size_t n : entries.positions) {
            values.add(writes[plain[n]].vqt.value);
        }
        const DWORD count = countOf(entries.handles);
        Received<HRESULT> errors(count);
        classic::Job::step();
        const auto code = toResult(callServer(
            [&] { return io.Write(count, dataOf(entries.handles), values.data(), errors.out()); }));
        if (classic::endsJob(code)) {
            fail(toHresult(code), "IOPCSyncIO::Write");
        }
        // A call that fails does so for its own entries alone, as another group's may be written.
        const auto written = entryResults(errors, count, code);
        for (DWORD i = 0; i < count; ++i) {
            results[plain[entries.positions[i]]] = failed(code) ? code : written[i];
        }
    });
    for (std::size_t n = 0; n < plain.size(); ++n) {
        results[plain[n]] = failed(found[n]) ? found[n] : results[plain[n]];
    }
    return results;
}

}  // namespace opcbridge::com
