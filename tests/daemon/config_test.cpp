#include "plotd/daemon/config.hpp"

#include "expect_error.hpp"
#include "test_folder.hpp"

namespace plotd {
namespace {

TEST(Configuration, ReadsPathsFromItsOwnFolderAndGivesWayToFlags) {
    const TestFolder folder;
    const std::string file = folder.write("plotd.toml", R"(
        socket = "run/socket"
        state-dir = "state"
        default-device = "Mill"
        [limits]
        connections = 3
        [devices]
        hp = "hpgl:plots?model=hp7475a"
        [devices.mill]
        uri = "gcode:plots"
        size = "300x200"
        feed = 1200
        turn = false
    )");
    const Config config = load_config({.config = file, .state_dir = "/elsewhere"});
    EXPECT_EQ(config.socket, folder.path() / "run/socket");
    EXPECT_EQ(config.state_dir, "/elsewhere");
    EXPECT_EQ(config.limits.connections, 3U);
    EXPECT_EQ(to_string(config.devices.default_device().uri),
              "gcode:" + (folder.path() / "plots").string() + "?feed=1200&size=300x200&turn=off");
}

TEST(Configuration, NamesTheFileTheLineAndTheKey) {
    const std::vector<std::pair<const char*, const char*>> cases{
        {"\nsocket = ", "c.toml:2: "},
        {"\n\nsockte = 'x'", "c.toml:3: sockte: unknown key"},
        {"socket = 7", "c.toml:1: socket: must be text"},
        {"listen = 'nowhere'", "c.toml:1: listen: 'nowhere' is not of the form HOST:PORT"},
        {"token = 'short'", "c.toml:1: token: a token is 8 to"},
        {"socket-group = 'no such group'", "c.toml:1: socket-group: there is no group"},
        {"default-device = 'hp'", "c.toml:1: default-device: unknown device 'hp'"},
        {"[limits]\nconnections = 0", "c.toml:2: limits.connections: must be a number from 1"},
        {"[devices]\n\nhp = 'hpgl:x?model=hp1'", "c.toml:3: devices.hp: option 'model': unknown"},
        {"[devices.g]\nuri = 'gcode:x'\nfeed = -1", "c.toml:3: devices.g.feed: "},
        {"[devices.g]\nfeed = 1", "c.toml:1: devices.g.uri: is missing"},
    };
    const TestFolder folder;
    for (const auto& [text, message] : cases) {
        const Flags flags{.config = folder.write("c.toml", text), .state_dir = "state"};
        EXPECT_THAT(error_of([&] { load_config(flags); }), HasSubstr(message));
    }
}

}  // namespace
}  // namespace plotd
