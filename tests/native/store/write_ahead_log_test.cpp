#include <gmock/gmock.h>

#include "base/files.hpp"
#include "store/id_table.hpp"

namespace opcbridge::store {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;

class AfterAKill : public testing::Test {
protected:
    AfterAKill() {
        std::string name = testing::TempDir() + "opcbridge 100% Größe? XXXXXX";
        folder = mkdtemp(name.data());
        file = folder / "state.db";
        log = folder / "state.db-wal";
    }
    ~AfterAKill() override { fs::remove_all(folder); }

    /// A run that adds one key at a time, and stops in order.
    std::vector<std::string> run(const std::vector<std::string>& keys = {}) {
        IdTable table(std::make_shared<Database>(file), "t");
        for (const std::string& key : keys) {
            table.idsOf({&key, 1});
        }
        whileRunning = {{file, read(file)}, {log, fs::exists(log) ? read(log) : ""}};
        return table.keys();
    }

    void runAndKill(const std::vector<std::string>& keys) {
        run(keys);
        for (const auto& [path, content] : whileRunning) {
            base::writeFile(path, content);
        }
    }

    static std::string read(const fs::path& path) { return base::readFile(path, 64 << 20); }

    fs::path folder;
    fs::path file;
    fs::path log;
    std::map<fs::path, std::string> whileRunning;
};

TEST_F(AfterAKill, TheLogIsReplayedEachTime) {
    runAndKill({"a", "b"});
    runAndKill({});
    runAndKill({"c", "d"});
    EXPECT_THAT(run(), ElementsAre("a", "b", "c", "d"));
    EXPECT_FALSE(fs::exists(log));
}

TEST_F(AfterAKill, MovingTheFileAwayStartsAfresh) {
    runAndKill({"a", "b"});
    fs::rename(file, folder / "moved.db");
    EXPECT_THAT(run({"c"}), ElementsAre("c"));
    EXPECT_TRUE(fs::exists(folder / "state.db-wal.old"));
}

TEST_F(AfterAKill, ABackupThatIsCopiedOverTheFileCountsAlone) {
    std::vector<std::string> many;
    for (char letter = 'c'; letter <= 'z'; ++letter) {
        many.emplace_back(900, letter);
    }
    for (const auto& later : {std::vector<std::string>{"b", "c"}, many}) {
        for (const bool hasRunBetween : {false, true}) {
            fs::remove(file);
            run({"a"});
            const std::string backup = read(file);
            if (hasRunBetween) {
                run({std::string(20'000, 'x')});
            }
            runAndKill(later);
            base::writeFile(file, backup);
            EXPECT_THAT(run(), ElementsAre("a"));
        }
    }
}

TEST_F(AfterAKill, ABackupOfFileAndLogCountsWhole) {
    runAndKill({"a", "b"});
    const auto backup = whileRunning;
    runAndKill({"c", "d"});
    for (const auto& [path, content] : backup) {
        base::writeFile(path, content);
    }
    EXPECT_THAT(run(), ElementsAre("a", "b"));
}

TEST_F(AfterAKill, AStartThatFailsChangesNeitherFile) {
    run({std::string(20'000, 'x'), "a"});
    runAndKill({"b", "c"});
    const std::string sound = read(file);
    const std::string logged = read(log);
    const std::size_t overflowPages = sound.find(std::string(4'000, 'x')) / 4096 * 4096;
    std::string overwritten = sound;
    overwritten.replace(overflowPages, 8192, 8192, '\xFF');
    for (const std::string& damaged : {std::string(), overwritten}) {
        base::writeFile(file, damaged);
        EXPECT_THROW(run(), base::FaultError);
        EXPECT_TRUE(read(file) == damaged);
        EXPECT_TRUE(read(log) == logged);
    }
    base::writeFile(file, sound);
    EXPECT_THROW(Database(file).migrate("ids", {}), base::FaultError);
    EXPECT_TRUE(read(file) == sound);
    EXPECT_EQ(run().size(), 4);
}

TEST_F(AfterAKill, TheLogOfARunningProgramIsLeftAlone) {
    IdTable running(std::make_shared<Database>(file), "t");
    running.idsOf(std::vector<std::string>{"a"});
    EXPECT_THAT(run({"b"}), ElementsAre("a", "b"));
    EXPECT_THAT(running.idsOf(std::vector<std::string>{"c"}), ElementsAre(3));
    EXPECT_FALSE(fs::exists(folder / "state.db-wal.old"));
}

}  // namespace
}  // namespace opcbridge::store
