import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { PLANT, setUpPlant } from "../support/alarm-plant.mjs";
import { freePort, run, start } from "../support/programs.mjs";
import { Relay } from "../support/relay.mjs";
import { startUaServer } from "../support/ua-server.mjs";
import { waitFor } from "../support/wait.mjs";

let server;

before(async () => {
  const operationLimits = { maxNodesPerRead: 7, maxNodesPerBrowse: 3, maxMonitoredItemsPerCall: 5 };
  server = await startUaServer({
    setup: setUpPlant,
    args: [PLANT],
    options: { serverCapabilities: { operationLimits } },
  });
  await server.run(({ state, addVariable, objects }) => {
    const { namespace } = state.plant;
    addVariable(namespace, "Float", "Float", 0.1);
    addVariable(namespace, "Byte", "Byte", 1);
    addVariable(namespace, "Flag", "Boolean", false);
    addVariable(namespace, "Text", "String", "");
    addVariable(namespace, "Time", "DateTime", new Date(0));
    addVariable(namespace, "List", "Int16", [1]);
    addVariable(namespace, "Period", "Double", 1, { dataType: "Duration" });
    const componentOf = namespace.addObject({
      nodeId: "s=Many",
      browseName: "Many",
      organizedBy: objects,
    });
    for (let i = 0; i < 50; i++) addVariable(namespace, `V${i}`, "Int32", i, { componentOf });
  });
});
after(() => server.kill());

async function command(name, ...args) {
  const result = await run("opcbridge", [name, server.url, "--json", ...args], { native: true });
  return { ...result, rows: result.stdout.map((line) => JSON.parse(line)) };
}

async function watchEvents(t, url, ...flags) {
  const watch = start("opcbridge", ["watch", url, "--json", ...flags], { native: true });
  t.after(async () => assert.equal(await watch.stop(), 0, watch.log));
  await watch.waitForLine(/watching the events/);
  watch.rows = () => watch.stdout.map((line) => JSON.parse(line));
  return watch;
}

const manyIds = Array.from({ length: 50 }, (_, i) => `ns=2;s=V${i}`);

test("read gives each value, within the server's limit, and fails for an unknown id", async () => {
  const { code, rows } = await command("read", "nsu=urn:plant;s=Float", "ns=2;s=Nope", ...manyIds);
  assert.equal(code, 1);
  assert.deepEqual(
    { ...rows[0], time: "" },
    { id: "nsu=urn:plant;s=Float", value: 0.1, quality: 0, time: "" },
  );
  assert.match(rows[0].time, /^\d{4}-\d\d-\d\dT.*Z$/);
  assert.deepEqual(
    [rows[1].value, rows[1].quality, rows[1].error],
    [null, 0x80340000, "BadNodeIdUnknown"],
  );
  assert.deepEqual(
    rows.slice(2).map((row) => row.value),
    [...manyIds.keys()],
  );
});

test("write converts the text to the variable's type", async () => {
  for (const [name, typed, expected] of [
    ["Byte", "255", 255],
    ["Flag", "TRUE", true],
    ["Period", "-2.5", -2.5],
    ["Text", '[größe] "x"\n', '[größe] "x"\n'],
    ["Time", "2026-01-31T23:59:59.123Z", "2026-01-31T23:59:59.123Z"],
    ["List", "[3, -4]", [3, -4]],
  ]) {
    const written = await command("write", `ns=2;s=${name}`, typed);
    assert.equal(written.code, 0, written.stderr);
    assert.deepEqual((await command("read", `ns=2;s=${name}`)).rows[0].value, expected);
  }
});

test("what is mistyped is a usage error, and what is refused a failure", async () => {
  for (const [args, code, message] of [
    [["write", "ns=2;s=Byte", "256"], 2, /'256' is no value of type Byte/],
    [["write", "ns=2;s=List", "[1,[2]]"], 2, /is no list/],
    [["read", "Level"], 2, /'Level' is no NodeId/],
    [["read", "i=2258", "--user", "shift-lead"], 2, /a user and a password/],
    [["write", "i=2267", "1"], 1, /cannot write i=2267: Bad/],
    [["browse", "ns=2;s=Nope"], 1, /BadNodeIdUnknown/],
    [["watch", "ns=2;s=Nope"], 1, /BadNodeIdUnknown/],
    [["ack", "Boiler1", "Nope"], 1, /no alarm 'Nope' of 'Boiler1' is active/],
    [["read", "i=2258", "--security", "Strongest"], 1, /offers no secured endpoint/],
  ]) {
    const result = await command(...args);
    assert.match(result.stderr, message);
    assert.equal(result.code, code, result.stderr);
  }
});

test("a stopped server is named as the cause", async () => {
  const url = `opc.tcp://localhost:${await freePort()}`;
  const { code, stderr } = await run("opcbridge", ["read", url, "i=2258"]);
  assert.match(stderr, /nothing accepts connections at that address\. Start the UA server/);
  assert.equal(code, 1);
});

test("browse lists all children when the server gives one a page", async () => {
  await server.run(({ server }) => {
    const browse = server._on_BrowseRequest;
    server._on_BrowseRequest = (message, channel) => {
      message.request.requestedMaxReferencesPerNode = 1;
      browse.call(server, message, channel);
    };
  });
  const { rows } = await command("browse", "ns=2;s=Many");
  assert.deepEqual(
    rows.map((row) => row.id),
    manyIds,
  );
  assert.deepEqual(rows[0], { name: "V0", id: "ns=2;s=V0", kind: "variable" });
  const table = await run("opcbridge", ["browse", server.url]);
  assert.match(table.stdout[0], /^NAME +KIND +ID$/);
  assert.match(table.stdout.join("\n"), /^Server +object +i=2253$/m);
});

test("watch prints each value, then the changes", async () => {
  const watch = start("opcbridge", ["watch", server.url, "--json", ...manyIds], { native: true });
  await waitFor("the first values", () => watch.stdout.length === 50);
  await server.run(({ setValue }) => setValue("ns=2;s=V7", 700));
  await watch.waitForLine(/"id":"ns=2;s=V7","value":700,/, { stream: "stdout" });
  assert.equal(await watch.stop(), 0, watch.log);
});

test("watch --refresh shows a standing alarm, and ack acknowledges it", async (t) => {
  await server.run(({ state }) => state.plant.set("Boiler1.Level", 85));
  const watch = await watchEvents(t, server.url, "--refresh");
  const [standing] = await waitFor("the alarm", () => watch.stdout.length > 0 && watch.rows());
  assert.deepEqual(Object.keys(standing), [
    "source",
    "condition",
    "severity",
    "message",
    "time",
    "active",
    "acked",
  ]);
  assert.deepEqual(
    [standing.source, standing.condition, standing.active, standing.acked],
    ["Boiler1", "Level", true, false],
  );
  const ack = await command("ack", "Boiler1", "Level", "--comment", "seen");
  assert.equal(ack.code, 0, ack.stderr);
  await waitFor("the acknowledged event", () => watch.rows().some((row) => row.acked));
  assert.deepEqual(await server.run(({ state }) => state.plant.acks), [
    { key: "Boiler1.Level", comment: "seen" },
  ]);
});

for (const [how, logged, meanwhile] of [
  ["reactivating the session", /connected to .* again/, () => {}],
  [
    "transferring the subscription",
    /moved a subscription to the new session/,
    ({ server }) => {
      for (const session of Object.values(server.engine._sessions)) {
        server.engine.closeSession(session.authenticationToken, false, "Timeout");
      }
    },
  ],
]) {
  test(`no event is lost or repeated over a cut link, by ${how}`, async (t) => {
    const relay = await Relay.start(server.port);
    const watch = await watchEvents(t, relay.url);
    t.after(() => relay.close());
    const raise = (first) =>
      server.run(({ state }, first) => {
        for (let i = first; i < first + 100; i++) state.plant.raise(`#${i}`);
      }, first);
    const numbered = () =>
      watch
        .rows()
        .map((row) => row.message)
        .filter((text) => text[0] === "#");
    await raise(0);
    await waitFor("the first events", () => numbered().length === 100);
    relay.swallow();
    await raise(100);
    await waitFor("events to be lost on the way", () => relay.swallowed > 5000);
    relay.cut();
    await raise(200);
    await server.run(meanwhile);
    relay.mend();
    await watch.waitForLine(logged);
    await raise(300);
    await waitFor(
      () => `the last event\n${watch.log}`,
      () => numbered().includes("#399"),
    );
    assert.deepEqual(
      numbered(),
      Array.from({ length: 400 }, (_, i) => `#${i}`),
      watch.log,
    );
  });
}

test("a frozen server is noticed, and the events flow again when it thaws", async (t) => {
  const watch = await watchEvents(t, server.url, "--timeout-ms", "2000");
  server.freeze();
  await watch.waitForLine(/has not answered for 2000 ms/);
  server.thaw();
  await server.run(({ state }) => state.plant.raise("thawed"));
  await watch.waitForLine(/thawed/, { stream: "stdout" });
});
