import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { startBridge, stopBridge } from "../support/bridge.mjs";
import { E_FAIL, S_OK, startProbe, subscribe } from "../support/probe.mjs";
import { freePort, tempFolder } from "../support/programs.mjs";
import { Relay } from "../support/relay.mjs";
import { waitFor } from "../support/wait.mjs";
import {
  BOILERS,
  CHANGE,
  COMM_FAILURE,
  CONDITIONS,
  connect,
  GOOD,
  keyOf,
  messages,
  pick,
  proxyTable,
  startPlant,
} from "./rig.mjs";

// The cases are steps of one story. `spare` has its namespaces in another order, and a filter limit.
let server, spare, relay, spareRelay, table, bridge, probe, com;

function limitFilters({ server, opcua }, most) {
  const create = server._on_CreateMonitoredItemsRequest;
  server._on_CreateMonitoredItemsRequest = (message, channel) => {
    const items = message.request.itemsToCreate;
    if (items.every((item) => item.requestedParameters.filter.selectClauses.length <= most))
      return create.call(server, message, channel);
    const results = items.map(() => ({ statusCode: opcua.StatusCodes.BadEventFilterInvalid }));
    channel.send_response("MSG", new opcua.CreateMonitoredItemsResponse({ results }), message);
  };
}

before(async () => {
  probe = startProbe();
  server = await startPlant();
  spare = await startPlant({ namespacesBefore: ["urn:other"] });
  await spare.run(limitFilters, 20);
  for (const key of ["Boiler1.Level", "Boiler2.Level", "FIC-101.Flow"])
    await server.plant.set(key, 85);
  relay = await Relay.start(await freePort());
  spareRelay = await Relay.start(spare.port);
  spareRelay.cut();
  table = proxyTable(relay.url, `failover = "${spareRelay.url}"\ntimeout_ms = 5000`);
  bridge = await startBridge(table.text);
  com = await connect(probe, table.progId);
});

after(async () => {
  [relay, spareRelay].forEach((each) => each.close());
  await Promise.all([probe, server, spare].map((each) => each.kill()));
  await stopBridge(bridge);
});

const summary = (events) =>
  events.map((event) => `${keyOf(event)} ${event.state} ${event.quality}`).sort();

test("it starts without its server, and tells of the active alarms when that comes", async (t) => {
  await com.stateIs(2);
  const boilers = await com.subscribe(t, { filter: { types: 4, areas: [BOILERS] } });
  const all = await com.subscribe(t, { ...CONDITIONS, maxSize: 2 });
  assert.equal(await all.tryRefresh(), E_FAIL);
  relay.targetPort = server.port;
  const expected = ["Boiler1.Level 3 192", "Boiler2.Level 3 192", "FIC-101.Flow 3 192"];
  assert.deepEqual(summary(await all.next(3)), expected);
  assert.deepEqual(summary(await boilers.next(2)), expected.slice(0, 2));
  const callbacks = await all.refresh();
  assert.deepEqual(
    callbacks.map(({ lastRefresh }) => lastRefresh),
    [false, true],
  );
  assert.deepEqual(summary(callbacks.flatMap(({ events }) => events)), expected);
  await com.stateIs(1);
});

test("a link cut in mid-stream loses and repeats nothing, and shows on the alarms", async (t) => {
  const simple = await com.subscribe(t, { filter: { types: 1, areas: [BOILERS] } });
  const alarms = await com.subscribe(t, { filter: { types: 4, sources: ["Boiler1"] } });
  const [standing] = await alarms.standing();
  const raise = (first) =>
    server.run(({ state }, first) => {
      for (let i = first; i < first + 50; i++) state.plant.raise(`${i}`);
    }, first);
  await raise(0);
  const heard = await simple.next(50);
  relay.swallow();
  await raise(50);
  await waitFor("events to be lost on the way", () => relay.swallowed > 5000);
  relay.cut();
  assert.deepEqual(pick((await alarms.next())[0], "state", "quality", "changeMask"), {
    state: 3,
    quality: COMM_FAILURE,
    changeMask: CHANGE.quality,
  });
  assert.deepEqual(await com.ack([standing]), [E_FAIL]);
  await raise(100);
  relay.mend();
  assert.deepEqual(pick((await alarms.next())[0], "state", "quality", "activeTime"), {
    state: 3,
    quality: GOOD,
    activeTime: standing.activeTime,
  });
  await raise(150);
  heard.push(...(await simple.next(150)));
  assert.deepEqual(
    messages(heard),
    Array.from({ length: 200 }, (_, i) => `${i}`),
  );
  assert.deepEqual(
    await server.run(({ state }) => state.plant.acks),
    [],
    "an ack is not kept for later",
  );
});

test("after a fail-over, clients hear what changed or cleared, in their old areas", async (t) => {
  const boilers = await com.subscribe(t, { filter: { types: 4, areas: [BOILERS] } });
  const errors = await com.subscribe(t, { filter: { categories: [1], areas: [BOILERS] } });
  await boilers.standing();
  await spare.plant.set("Boiler1.Level", 95);
  spareRelay.mend();
  await server.kill();
  assert.deepEqual(summary(await boilers.next(2)), ["Boiler1.Level 3 24", "Boiler2.Level 3 24"]);
  const told = await boilers.next(2);
  assert.deepEqual(summary(told), ["Boiler1.Level 3 192", "Boiler2.Level 5 192"]);
  assert.match((await errors.next())[0].message, /^Events may have been lost/);
  await bridge.waitForLine(
    /refuses the full event filter, so events lack ActiveState\/EffectiveDisplayName/,
  );
  assert.deepEqual(await com.ack([told[0]]), [S_OK]);
  assert.deepEqual(await spare.run(({ state }) => state.plant.acks), [
    { key: "Boiler1.Level", comment: "" },
  ]);
});

test("a server that refuses the event item counts as failed until it accepts it", async (t) => {
  const strict = await startPlant();
  t.after(() => strict.kill());
  await strict.plant.set("Boiler1.Level", 85);
  await strict.run(limitFilters, 0);
  const { progId, text } = proxyTable(strict.url);
  const deaf = await startBridge(text);
  t.after(() => stopBridge(deaf));
  await deaf.waitForLine(/refuses to report its events: BadEventFilterInvalid/);
  const client = await connect(probe, progId);
  await client.stateIs(2);
  const alarms = await subscribe(client, CONDITIONS);
  await strict.run(({ server }) => void delete server._on_CreateMonitoredItemsRequest);
  assert.deepEqual(summary(await alarms.next()), ["Boiler1.Level 3 192"]);
  await client.stateIs(1);
  await alarms.close();
  await client.release();
});

test("a copy of the state folder keeps every id and name, even without a server", async (t) => {
  const categories = await com.categories();
  const attributes = await com.attributes(categories.ExclusiveLevelAlarmType);
  const shutdown = await com.adviseShutdown();
  const stopped = stopBridge(bridge);
  await shutdown.waitFor((requests) => requests.length === 1);
  await shutdown.unadvise();
  await stopped;
  spareRelay.cut();
  const folder = tempFolder();
  cpSync(join(bridge.folder, "state"), join(folder, "state"), { recursive: true });
  bridge = await startBridge(table.text, { folder });
  com = await connect(probe, table.progId);
  assert.deepEqual(await com.categories(), categories);
  assert.deepEqual(await com.attributes(categories.ExclusiveLevelAlarmType), attributes);
  const filter = { areas: [BOILERS], categories: [categories.ExclusiveLevelAlarmType] };
  const events = await subscribe(com, { filter });
  t.after(() => events.close());
  spareRelay.mend();
  assert.deepEqual(summary(await events.next()), ["Boiler1.Level 7 192"]);
});
