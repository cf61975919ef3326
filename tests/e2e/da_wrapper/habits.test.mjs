// Classic servers with the habits of some in the field, behind the wrappers, an alarm and the commands.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { openServer, startBridge, stopBridge } from "../support/bridge.mjs";
import { freePort, run, start, tempFolder } from "../support/programs.mjs";
import { startSimulation, uniqueProgId } from "../support/simulator.mjs";
import { connect, opcua } from "../support/ua-client.mjs";
import { waitFor } from "../support/wait.mjs";

const LEVEL = "Plant.Tanks.LI301.PV";

const habits = (...names) => names.flatMap((name) => ["--habit", name]);
const wrapper = (name, url, more = "") =>
  `[[da_wrapper]]\nname = "${name}"\nserver = "${url}"\nwritable = true\n${more}\n`;
const alarmOn = (url) => `
[[upstream]]
name = "dcs"
server = "${url}"

[[alarm]]
name = "Level"
source = "Tank"
type = "ExclusiveLevel"
input = "${LEVEL}"
high = 90
`;

describe("a DA server", () => {
  let old, slow, bridge, ua, uris;
  const item = (name, id) => `ns=${uris.indexOf(`urn:opcbridge:da:${name}`)};s=${id}`;

  before(async () => {
    [old, slow] = await Promise.all([
      startSimulation("da", {
        args: ["--da-2.05a", ...habits("no-callbacks", "no-browse-to", "busy")],
      }),
      startSimulation("da", { args: ["--bulk", "152", ...habits("one-thread")] }),
    ]);
    bridge = await startBridge(
      (port) =>
        openServer(port) +
        wrapper("Old", old.url) +
        wrapper("Plain", old.url, "write_value_only = true") +
        wrapper("Slow", slow.url, "timeout_seconds = 3") +
        alarmOn(old.url),
    );
    ua = await connect(bridge.url);
    uris = (await ua.read("i=2255")).value.value;
    for (const name of ["Old", "Plain", "Slow"]) {
      await bridge.waitForLine(new RegExp(`${name}: connected`));
    }
  });

  after(async () => {
    await ua?.close();
    await stopBridge(bridge);
    await Promise.all([old.exit(), slow.exit()]);
  });

  test("that cannot call back is polled for a wrapper, an alarm and watch", async (t) => {
    const command = start("opcbridge", ["watch", old.url, LEVEL, "--json"]);
    t.after(() => command.kill());
    const events = await ua.watchEvents();
    const subscription = await ua.subscribe();
    const monitored = opcua.ClientMonitoredItem.create(
      subscription,
      { nodeId: item("Old", LEVEL), attributeId: 13 },
      { samplingInterval: 50 },
      opcua.TimestampsToReturn.Both,
    );
    const values = [];
    monitored.on("changed", ({ value }) => values.push(value.value));
    await command.waitForLine(/"value":40/, { stream: "stdout" });

    await old.do("set", { id: LEVEL, value: 95 });
    await waitFor("the wrapper's value", () => values.at(-1) === 95);
    await events.next((event) => event.ConditionName === "Level" && event["ActiveState/Id"]);
    await command.waitForLine(/"value":95/, { stream: "stdout" });
    await bridge.waitForLine(/Old: values are polled/);
    await bridge.waitForLine(/dcs: values are polled/);
    await command.waitForLine(/values are polled/);
    assert.doesNotMatch(bridge.log, /no link/);
  });

  test("that refuses OPC_BROWSE_TO has its branches, and the log says so once", async () => {
    const namespace = uris.indexOf("urn:opcbridge:da-structure:Old");
    for (const [branch, first] of [
      ["Plant.Boilers.Boiler2", "LIC201"],
      ["Utilities", "K401"],
    ]) {
      const { references } = await ua.session.browse(`ns=${namespace};s=Branch:${branch}`);
      assert.ok(references.some((each) => each.browseName.name === first));
    }
    await bridge.waitForLine(/refuses OPC_BROWSE_TO/);
    assert.equal(bridge.log.match(/refuses OPC_BROWSE_TO/g).length, 1);
  });

  test("of 2.05a takes a write with a timestamp only by the key that the log names", async () => {
    const write = async (name) => {
      const value = { value: { dataType: "Double", value: 2.5 }, sourceTimestamp: new Date() };
      return (await ua.session.write({ nodeId: item(name, "Types.R8"), attributeId: 13, value }))
        .name;
    };
    assert.equal(await write("Old"), "BadWriteNotSupported");
    await bridge.waitForLine(/Old: .*write_value_only = true/);
    assert.equal(await write("Plain"), "Good");
    assert.equal((await ua.read(item("Old", "Types.R8"))).value.value, 2.5);
  });

  test("tells in AccessLevel whether it takes a status and a timestamp", async () => {
    const levels = await ua.session.read(
      [item("Slow", "Types.R8"), item("Slow", LEVEL), item("Old", "Types.I4")].map((nodeId) => ({
        nodeId,
        attributeId: opcua.AttributeIds.AccessLevel,
      })),
    );
    assert.deepEqual(
      levels.map((each) => each.value.value),
      [0x63, 0x01, 0x03],
    );
  });

  test("that is slow for each item is read in calls that fit the time-out", async () => {
    await slow.do("habit", { name: "slow-items=25" });
    const values = await ua.session.read(
      Array.from({ length: 152 }, (_, i) => ({
        nodeId: item("Slow", `Bulk.Tag${i}`),
        attributeId: 13,
      })),
    );
    assert.deepEqual([...new Set(values.map((each) => each.statusCode.name))], ["Good"]);
    assert.doesNotMatch(bridge.log, /Slow: no link/);
  });
});

describe("a program that COM launches for A&E and DA, and that loads slowly", () => {
  const [ae, da] = [uniqueProgId("AE"), uniqueProgId("DA")];
  const options = ["--ae", ae, "--da", da, "--quiet"];
  const config = (port) => `${openServer(port)}
[[ae_wrapper]]
name = "Events"
server = "opcae://localhost/${ae}"
${wrapper("Tags", `opcda://localhost/${da}`)}${alarmOn(`opcda://localhost/${da}`)}`;

  /** Adds the processes that run with those ProgIDs now. */
  function noteCopies(copies) {
    for (const pid of readdirSync("/proc").filter((name) => /^\d+$/.test(name))) {
      try {
        const words = readFileSync(`/proc/${pid}/cmdline`, "utf8");
        if (words.includes(da) && /embedding/i.test(words)) copies.add(pid);
      } catch {
        // It has ended.
      }
    }
  }

  before(async () => {
    const args = ["/RegServer", ...options, ...habits("one-program", "loads-slowly=2500")];
    assert.equal((await run("opcbridge-sim", args)).code, 0);
  });
  after(() => run("opcbridge-sim", ["/UnregServer", ...options]));

  test("runs once for two wrappers and an alarm, and passes check", async (t) => {
    const copies = new Set();
    const timer = setInterval(() => noteCopies(copies), 100);
    t.after(() => clearInterval(timer));
    const bridge = await startBridge(config);
    for (const name of ["Events", "Tags", "dcs"]) {
      await bridge.waitForLine(new RegExp(`${name}: connected`));
    }
    assert.match(bridge.log, /Tags: waiting for .* no configuration/);
    assert.equal(copies.size, 1);
    await stopBridge(bridge);

    await waitFor("the program's end", () => {
      copies.clear();
      noteCopies(copies);
      return copies.size === 0;
    });
    const cwd = tempFolder();
    writeFileSync(join(cwd, "plant.toml"), config(await freePort()));
    const { code, stdout } = await run("opcbridge", ["check", "plant.toml"], { cwd });
    assert.equal(code, 0, stdout.join("\n"));
  });
});
