// The audit and the status page, with node-opcua's default alarms. The cases are steps of one story.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { startBridge, stopBridge } from "../support/bridge.mjs";
import { S_OK, startProbe } from "../support/probe.mjs";
import { freePort } from "../support/programs.mjs";
import { waitFor } from "../support/wait.mjs";
import { CONDITIONS, connect, keyOf, messages, proxyTable, startPlant } from "./rig.mjs";

let server, bridge, probe, table, statusUrl;

before(async () => {
  probe = startProbe();
  server = await startPlant();
  await server.run(({ state: { plant } }) => {
    plant.addLimitAlarm(plant.node("Boiler1"), "Pressure", { confirm: false });
    plant.set("Boiler1.Pressure", 85);
  });
  // Without ack_branches, as release 1 allowed, the new default of wait_for_branches must yield.
  table = proxyTable(server.url, "audit_seconds = 1\nack_branches = false");
  const port = await freePort();
  statusUrl = `http://127.0.0.1:${port}`;
  bridge = await startBridge(`[status]\nlisten = "127.0.0.1:${port}"\n${table.text}`);
});

after(async () => {
  await Promise.all([probe.kill(), server.kill()]);
  await stopBridge(bridge);
});

async function metric(name) {
  const text = await (await fetch(`${statusUrl}/metrics`)).text();
  return Number(text.match(new RegExp(`^opcbridge_bridge_${name}_total\\{.*\\} (\\d+)$`, "m"))[1]);
}

async function awaitWholeAudit() {
  const before = await metric("audits");
  await waitFor("two audits", async () => (await metric("audits")) >= before + 2);
}

const pageShows = (expected) =>
  waitFor(`the page to show ${expected}`, async () => {
    const { alarms } = await (await fetch(`${statusUrl}/api/alarms`)).json();
    const shown = alarms.map((alarm) => `${keyOf(alarm)}${alarm.acked ? " acked" : ""}`);
    return `${shown.sort()}` === `${expected}`;
  });

test("the page lists the alarms, though no Classic client is there", async () => {
  await pageShows(["Boiler1.Pressure"]);
  await waitFor("health", async () => (await fetch(`${statusUrl}/healthz`)).ok);
});

test("an alarm that loses Retain on its ack stays active, and an audit sends nothing", async (t) => {
  const com = await connect(probe, table.progId);
  const events = await com.subscribe(t, { filter: { types: 5 } });
  assert.deepEqual(await com.ack(await events.standing()), [S_OK]);
  assert.equal((await events.next())[0].state, 7);
  assert.equal(
    await server.run(({ state }) =>
      state.plant.alarms["Boiler1.Pressure"].currentBranch().getRetain(),
    ),
    false,
  );
  await awaitWholeAudit();
  await server.plant.raise("fence");
  assert.deepEqual(messages(await events.next()), ["fence"]);
  assert.deepEqual((await events.standing()).map(keyOf), ["Boiler1.Pressure"]);
  assert.equal(await metric("audit_differences"), 0);
  await pageShows(["Boiler1.Pressure acked"]);
});

test("the audit finds, sends, counts and logs the changes that the server did not send", async (t) => {
  const events = await (await connect(probe, table.progId)).subscribe(t, CONDITIONS);
  await server.run(({ state: { plant } }) => {
    const { items } = plant;
    for (const item of items) item._enqueue_event = () => {};
    plant.set("Boiler1.Pressure", 50);
    plant.set("Boiler2.Level", 85);
    for (const item of items) delete item._enqueue_event;
  });
  assert.deepEqual((await events.next(2)).map((event) => `${keyOf(event)} ${event.state}`).sort(), [
    "Boiler1.Pressure 5",
    "Boiler2.Level 3",
  ]);
  await waitFor("the count", async () => (await metric("audit_differences")) === 2);
  await bridge.waitForLine(/the audit found/);
  await pageShows(["Boiler2.Level"]);
});
