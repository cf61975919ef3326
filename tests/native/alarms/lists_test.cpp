#include "base/unicode.hpp"
#include "rig.hpp"

namespace opcbridge::alarms {
namespace {

using testing::HasSubstr;

struct Sheet {
    explicit Sheet(std::string_view bytes) {
        const auto noSpaces = [](std::string_view tag) -> std::optional<std::string> {
            return tag.find(' ') == std::string_view::npos ? std::nullopt
                                                           : std::optional("no NodeId");
        };
        AlarmList alarmList({{"plc", noSpaces}});
        faults = readCsv(bytes, "alarms.csv", alarmList);
        alarms = std::move(alarmList).take();
    }

    std::vector<std::string> faults;
    Definitions alarms;
};

std::string inUtf16(std::string_view text) {
    const std::u16string units = u"\uFEFF" + base::toUtf16(text);
    return {reinterpret_cast<const char*>(units.data()), 2 * units.size()};
}

TEST(Csv, ReadsAsExcelAndPeopleSaveIt) {
    const std::string plain =
        "name,source,type,input,high\nFüllstand,Tank1,ExclusiveLevel,in,80.5\n";
    for (const std::string& bytes : std::vector<std::string>{
             plain,
             "\xEF\xBB\xBF" + plain,
             inUtf16(plain),
             inUtf16(
                 "name\tsource\ttype\tinput\thigh\r\nFüllstand\tTank1\tExclusiveLevel\tin\t80,5"),
             "name;source;type;input;high\r\nF\xFCllstand;Tank1;ExclusiveLevel;in;80,5\r\n",
             ("sep=;\nAlarms, north plant;;\n;;\n NAME ;Source;Type;Input;High;;\n\n;;;;\n"
              "Füllstand; Tank1 ;exclusive level;in;+80,50;;\n"),
             ("Notes,name,source,type,input,high,#Drawing\n# Tanks\n"
              "\"a \"\"b\"\",\nc\",Füllstand,=\"Tank1\",ExclusiveLevelAlarmType,in,\"80,5\",7\n"),
         }) {
        const Sheet sheet(bytes);
        EXPECT_THAT(sheet.faults, testing::IsEmpty()) << bytes;
        ASSERT_EQ(sheet.alarms.size(), 1) << bytes;
        EXPECT_EQ(pathOf(*sheet.alarms[0]), "/:Tank1:Füllstand");
        EXPECT_EQ(sheet.alarms[0]->type->id, 9482);
        EXPECT_EQ(sheet.alarms[0]->limits[High], 80.5);
    }
}

TEST(Csv, ReadsANumberOnlyIfItIsCertain) {
    const auto high = [](char separator, const std::string& typed, const std::string& low = "") {
        const std::string between(1, separator);
        const Sheet sheet(
            base::join(std::array{"name", "source", "type", "input", "high", "low\n"}, between) +
            base::join(std::array<std::string, 6>{"A", "B", "ExclusiveLevel", "in", typed, low},
                       between));
        return sheet.faults.empty() ? base::format("{}", *sheet.alarms[0]->limits[High])
                                    : sheet.faults[0];
    };
    EXPECT_EQ(high(',', "1.250"), "1.25");
    EXPECT_EQ(high(';', "1,250"), "1.25");
    EXPECT_EQ(high(';', "1.250,5"), "1250.5");
    EXPECT_EQ(high(',', "\"1,250.5\""), "1250.5");
    EXPECT_EQ(high(';', "1\u00A0250"), "1250");
    EXPECT_EQ(high(';', "1.250", "0,5"), "1250");
    EXPECT_EQ(high(';', "1.250", "0.5"), "1.25");
    EXPECT_EQ(high(';', "\u22121,5E+03"), "-1500");
    EXPECT_EQ(high(';', "1.250"),
              "alarms.csv, row 2, column E (high): \"1.250\" may mean 1.25 or 1250. Write 1250, or "
              "1.2500 for the fraction");
    EXPECT_THAT(high(',', "\"1,250\""), HasSubstr("may mean 1.25 or 1250"));
    EXPECT_THAT(high(',', "80 %"), HasSubstr("is not a number"));
    EXPECT_THAT(high(',', "8 0"), HasSubstr("is not a number"));
    EXPECT_THAT(high(',', "nan"), HasSubstr("must be a finite number"));
}

TEST(Csv, ReportsAllFaultsWithFileRowAndColumn) {
    const Sheet sheet(
        "North plant\n"
        "name,source,type,input,high,High High,hihg,area\n"
        "Level,Tank1,ExclusiveLevel,in,90,80,,Plant\n"
        "\n"
        "level,TANK1,ExclusiveLevel,in,80,,,Plant\n"
        "Flow,Tank1,ExclusiveLevle,in put,80,,,plant/North\n"
        "\"Motor,Pump,Trip,in\n"
        ",Pump,Trip,in,1\n"
        "Speed,Pump,ExclusiveLevel,in,80,90,,Plant,5\n");
    EXPECT_THAT(
        sheet.faults,
        testing::ElementsAre(
            "alarms.csv, row 2, column G (hihg): unknown title. Did you mean high?",
            "alarms.csv, row 3, column E (high): 90 must be below high_high, which is 80",
            "alarms.csv, row 5, column A (name): \"level\" of \"TANK1\" is a duplicate of "
            "alarms.csv, row 3",
            "alarms.csv, row 6, column D (input): no NodeId",
            "alarms.csv, row 6, column C (type): \"ExclusiveLevle\" is unknown. Did you mean "
            "\"ExclusiveLevel\"?",
            "alarms.csv, row 6, column H (area): \"plant\" is written \"Plant\" at alarms.csv, row "
            "3",
            HasSubstr("row 7, column A (name): the quote that opens this cell does not close"),
            HasSubstr("row 8, column A (name): is missing"),
            "alarms.csv, row 8, column E (high): has no use in the type Trip",
            HasSubstr("row 9, column I: \"5\" is in a column without a title")));
}

TEST(Csv, DoesNotGuessAtASwitchedOffRowASplitNumberOrAStrayQuote) {
    const Sheet sheet(
        "name,source,type,input,high,low,deadband,notes\n"
        "#A,T,ExclusiveLevel,i=1,80,,,\n"
        "B,T,ExclusiveLevel,i=1,80,5,,,\n"
        "C,T,ExclusiveDeviation,i=1,80,,,\"\n"
        "D,T,ExclusiveLevel,i=1,80,,,\"\n"
        "E,T,ExclusiveRateOfChange,i=1,0.5,,1,\n"
        "F,T,ExclusiveLevel,i=1,80,5,,\"one,\ntwo, three, four, five\"\n");
    EXPECT_THAT(sheet.faults,
                testing::ElementsAre(HasSubstr("row 2, column A (name): a # here"),
                                     HasSubstr("row 3, column E (high): the row has more cells"),
                                     HasSubstr("row 4, column H (notes): the quote that opens"),
                                     HasSubstr("column G (deadband): reaches past 0")));
}

TEST(Csv, NamesWhatIsWrongWithTheWholeFile) {
    EXPECT_THAT(Sheet("").faults, testing::ElementsAre(HasSubstr("no row holds the titles")));
    EXPECT_THAT(Sheet("name,source\nÖl,Kühler\nL\xFCster,x").faults,
                testing::ElementsAre(HasSubstr("line 3: this is not UTF-8")));
    EXPECT_THAT(Sheet("PK\x03\x04").faults, testing::ElementsAre(HasSubstr("Save it as CSV")));
    EXPECT_THAT(Sheet("name,source,type,Name\na,b,c,d").faults,
                testing::ElementsAre(HasSubstr("column D (Name): repeats column A"),
                                     HasSubstr("column input: is missing from the header")));
}

TEST(Csv, StopsAfterAThousandFaults) {
    std::string text = "name,source,type,input\n";
    for (int row = 0; row < 2'000; ++row) {
        text += base::format("A{},T,Unknown,i=1\n", row);
    }
    const Sheet sheet(text);
    EXPECT_THAT(sheet.faults, testing::SizeIs(1'001));
    EXPECT_THAT(sheet.faults.back(), HasSubstr("1000"));
}

TEST(Definitions, ThatContradictThemselvesAreRefused) {
    for (const auto& [settings, fault] : std::vector<std::pair<std::string, std::string>>{
             {"type=ExclusiveLevel", "give high, low, high_high or low_low"},
             {"type=ExclusiveLevel high=20 low=20", "20 must be below high"},
             {"type=NonExclusiveLevel high_high=90", "needs high or low"},
             {"type=ExclusiveLevel high=30 low=20 deadband=10", "spans the whole normal range"},
             {"type=ExclusiveLevel high=30 deadband=-1", "must not be negative"},
             {"type=ExclusiveLevel high=30 low_severity=5", "there is a low_severity"},
             {"type=ExclusiveLevel high=30 setpoint=sp", "has no use"},
             {"type=ExclusiveDeviation high=3", "setpoint: is missing"},
             {"type=ExclusiveDeviation setpoint=sp high=3 low=2", "must be negative"},
             {"type=Trip severity=1001", "from 1 to 1000"},
             {"type=Trip max_branches=101", "to 100"},
             {"type=Trip normal=" + base::join(std::vector<std::string>(65, "1"), "|"), "64"},
             {"type=Trip area=" + std::string(257, 'a'), "256"},
             {"type=Trip message=" + std::string(2'049, 'a'), "2048"},
             {"type=Trip on_delay_ms=0.5", "whole number"},
             {"type=Trip normal=\"1,2\"", "may be one value or several"},
             {"type=Trip confirm=perhaps", "is none of never, after_ack, after_clear"},
             {"type=Trip upstream=scada", "is none of plc"},
             {"type=Trip suppress_values=1", "suppress_input: is missing"},
             {"type=Trip shelving=no max_time_shelved_seconds=5", "while shelving is false"},
             {"type=Discrete normal=1 alarm_values=2", "keep one of the two"},
             {"type=Dialog message=m", "output: is missing"},
             {"type=Dialog message=m output=o response_values=1", "1 values for 2 responses"},
             {"type=Dialog message=m output=o default_response=Later", "is none of Ok, Cancel"},
         }) {
        EXPECT_THAT([settings = settings] { define(settings); },
                    testing::ThrowsMessage<std::logic_error>(HasSubstr(fault)));
    }
}

TEST(Definitions, HaveUsefulDefaults) {
    const Definition dialog = define("type=Dialog message=m output=o responses=No|Yes|Cancel");
    EXPECT_EQ(dialog.dialog->okResponse, 1);
    EXPECT_EQ(dialog.dialog->cancelResponse, 2);
    EXPECT_EQ(dialog.dialog->defaultResponse, -1);
    EXPECT_EQ(dialog.dialog->values.at(2).number, 2);
    EXPECT_EQ(dialog.conditionClass->id, 11164);
    EXPECT_EQ(define("type=SystemOffNormal").conditionClass->id, 11166);
    EXPECT_EQ(define("type=Trip class=maintenance").conditionClass->id, 11165);
    EXPECT_EQ(pathOf(define("type=Trip area=/A:1//B%/")), "/A%3A1/B%25:Tank1:Level");
}

}  // namespace
}  // namespace opcbridge::alarms
