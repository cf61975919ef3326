// A server that is slow, refuses things or restarts. Each case leaves Boiler1's alarm active.
import assert from "node:assert/strict";
import { after, afterEach, before, test } from "node:test";
import { startBridge, stopBridge } from "../support/bridge.mjs";
import { E_FAIL, startProbe } from "../support/probe.mjs";
import { freePort } from "../support/programs.mjs";
import { Relay } from "../support/relay.mjs";
import { waitFor } from "../support/wait.mjs";
import {
  BOILERS,
  COMM_FAILURE,
  CONDITIONS,
  connect,
  forgedAlarm,
  GOOD,
  keyOf,
  messages,
  pick,
  proxyTable,
  startPlant,
  TANKS,
} from "./rig.mjs";

const REFRESH_REQUIRED = { EventType: ["NodeId", "i=2789"] };
const SERVER_ERRORS = { filter: { types: 1, categories: [1] } };
let server, relay, bridge, probe, com, statusUrl;

before(async () => {
  probe = startProbe();
  server = await startPlant();
  await server.plant.set("Boiler1.Level", 85);
  relay = await Relay.start(server.port);
  const table = proxyTable(relay.url);
  const port = await freePort();
  statusUrl = `http://127.0.0.1:${port}`;
  bridge = await startBridge(`[status]\nlisten = "127.0.0.1:${port}"\n${table.text}`);
  com = await connect(probe, table.progId);
});

after(async () => {
  relay.close();
  await Promise.all([probe.kill(), server.kill()]);
  await stopBridge(bridge);
});

/** Until behave(), the server fails a service with `status`, after `spared` requests have passed. */
const refuse = (service, status, spared = 0) =>
  server.run(
    ({ server, state, opcua }, service, status, spared) => {
      const name = `_on_${service}Request`;
      const serve = Object.getPrototypeOf(server)[name];
      state.refused = 0;
      (state.patched ??= []).push(name);
      server[name] = (message, channel) => {
        if (spared-- > 0) return serve.call(server, message, channel);
        ++state.refused;
        if (!status) return;
        const responseHeader = { serviceResult: opcua.StatusCodes[status] };
        channel.send_response("MSG", new opcua.ServiceFault({ responseHeader }), message);
      };
    },
    ...[service, status, spared],
  );
const leaveUnanswered = (service, spared) => refuse(service, "", spared);
const refusal = () => waitFor("a request", () => server.run(({ state }) => state.refused > 0));
const behave = () =>
  server.run(({ server, state }) => (state.patched ?? []).forEach((name) => delete server[name]));
afterEach(behave);

const setServerState = (state) =>
  server.run(({ server }, state) => server.engine.setServerState(state), state);
const dropSubscriptions = () =>
  server.run(({ server }) => {
    for (const session of Object.values(server.engine._sessions))
      server.engine.closeSession(session.authenticationToken, true, "Forcing");
  });

test("an area's refresh fails while the server refuses, and its alarm follows as an event", async (t) => {
  await refuse("Call", "BadResourceUnavailable");
  const boilers = await com.subscribe(t, { filter: { types: 4, areas: [BOILERS] } });
  assert.equal(await boilers.tryRefresh(), E_FAIL);
  await behave();
  assert.deepEqual((await boilers.next()).map(keyOf), ["Boiler1.Level"]);
});

test("a link that breaks while an item is made keeps the subscription and its events", async (t) => {
  const all = await com.subscribe(t, { filter: { types: 1 } });
  await server.run(({ server, state }) => {
    state.patched.push("_on_CreateMonitoredItemsRequest");
    const create = server._on_CreateMonitoredItemsRequest;
    server._on_CreateMonitoredItemsRequest = (message, channel) => {
      const send = channel.send_response;
      channel.send_response = (kind, response, ...rest) => {
        if (response.schema.name !== "CreateMonitoredItemsResponse")
          send.call(channel, kind, response, ...rest);
      };
      create.call(server, message, channel);
    };
  });
  const itemsOnTanks = () =>
    server.run(
      ({ state: { plant } }) =>
        plant.items.filter(({ node }) => node === plant.node("Tanks/East")).length,
    );
  const subscribing = com.subscribe(t, { filter: { types: 1, areas: [TANKS] } });
  await waitFor("the item", itemsOnTanks);
  relay.cut();
  const tanks = await subscribing;
  await behave();
  await server.plant.raise("meanwhile", { on: "Tanks/East" });
  relay.mend();
  assert.deepEqual(messages(await all.next()), ["meanwhile"]);
  await all.standing();
  await server.plant.raise("later", { on: "Tanks/East" });
  assert.deepEqual(messages(await all.next()), ["later"]);
  assert.deepEqual(messages(await tanks.next(2)), ["meanwhile", "later"]);
  assert.equal(await itemsOnTanks(), 1);
});

test("a second break, while lost messages are fetched, shows on the alarms too", async (t) => {
  const events = await com.subscribe(t, CONDITIONS);
  await events.standing();
  const nextQuality = async () => (await events.next())[0].quality;
  relay.swallow();
  await server.plant.forge(
    forgedAlarm("Late", { Message: ["LocalizedText", { text: "x".repeat(9000) }] }),
  );
  await waitFor("the event to be lost on the way", () => relay.swallowed > 9000);
  relay.cut();
  assert.equal(await nextQuality(), COMM_FAILURE);
  await leaveUnanswered("Republish", 1);
  relay.mend();
  assert.equal(await nextQuality(), GOOD);
  relay.cut();
  assert.deepEqual(pick((await events.next())[0], "condition", "quality"), {
    condition: "Late",
    quality: COMM_FAILURE,
  });
  await behave();
  relay.mend();
  // If the proxy has refreshed by itself after the break, the forged alarm has ended already.
  const hasEnded = ({ state }) => state === 5;
  if (!(await events.next(2)).some(hasEnded)) {
    await server.plant.forge(REFRESH_REQUIRED);
    await events.until(hasEnded);
  }
});

test("a refused change of the event filter leaves refreshes working", async (t) => {
  const events = await com.subscribe(t, CONDITIONS);
  await refuse("ModifyMonitoredItems", "BadServiceUnsupported");
  await server.run(({ state: { plant } }) => {
    const type = plant.namespace.addObjectType({
      browseName: "NewType",
      subtypeOf: "SystemEventType",
    });
    plant.namespace.addVariable({ propertyOf: type, browseName: "Novelty", dataType: "Int16" });
    plant.raise("new", { type });
  });
  await bridge.waitForLine(/events lack Novelty$/);
  await server.plant.forge(forgedAlarm("Gone"));
  await server.plant.forge(REFRESH_REQUIRED);
  assert.deepEqual(
    (await events.next(2)).map(({ state }) => state),
    [3, 5],
  );
});

test("a refresh of a server that was not running is repeated once it is", async (t) => {
  const events = await com.subscribe(t, CONDITIONS);
  await server.plant.forge(forgedAlarm("Stale"));
  await events.next();
  await setServerState(3);
  await com.stateIs(4);
  await server.plant.forge(REFRESH_REQUIRED);
  await server.plant.forge(forgedAlarm("Fence", { "": undefined }));
  await events.next();
  assert.deepEqual((await events.standing()).map(keyOf), ["Boiler1.Level", "Forge.Stale"]);
  relay.cut();
  await com.stateIs(2);
  await setServerState(0);
  relay.mend();
  await events.until(({ condition, state }) => condition === "Stale" && state === 5);
});

test("a refused subscription is a fault, and the loss is told when it is back", async (t) => {
  const errors = await com.subscribe(t, SERVER_ERRORS);
  const health = async () => (await fetch(`${statusUrl}/healthz`)).text();
  await refuse("CreateSubscription", "BadTooManySubscriptions");
  relay.cut();
  await dropSubscriptions();
  relay.mend();
  await refusal();
  await waitFor("the fault", async () =>
    /refused a subscription with BadTooManySubscriptions/.test(await health()),
  );
  await behave();
  assert.deepEqual(pick((await errors.next())[0], "type", "category", "source", "severity"), {
    type: 1,
    category: 1,
    source: "opcbridge",
    severity: 1000,
  });
  await waitFor("the alarm list", async () => (await fetch(`${statusUrl}/healthz`)).ok);
  await bridge.waitForLine(/lost 1 .*did not keep them/);
});

test("an area hears its alarm clear, though the restarted server showed no areas at first", async (t) => {
  const boilers = await com.subscribe(t, { filter: { types: 5, areas: [BOILERS] } });
  assert.deepEqual((await boilers.standing()).map(keyOf), ["Boiler1.Level"]);
  relay.cut();
  await server.kill();
  server = await startPlant({ port: server.port });
  await server.run(({ server, objects, state: { plant } }) => {
    server.engine.setServerState(2);
    objects.server.removeReference({
      referenceType: "HasNotifier",
      isForward: true,
      nodeId: plant.node("Plant").nodeId,
    });
  });
  relay.mend();
  await boilers.until(({ category }) => category === 1);
  await server.run(({ server, state }) => {
    state.looks = 0;
    server.on("request", ({ nodesToBrowse }) => {
      if (nodesToBrowse?.[0].nodeId.value === 2253) ++state.looks;
    });
  });
  await waitFor("a look at the areas", () => server.run(({ state }) => state.looks > 0));
  await setServerState(0);
  const cleared = (await boilers.until(({ state }) => state === 5)).at(-1);
  assert.equal(keyOf(cleared), "Boiler1.Level");
});
