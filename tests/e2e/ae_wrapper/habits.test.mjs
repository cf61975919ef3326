// Classic servers that behave as some in the field do. tests/native/ae_wrapper has each habit.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { ID } from "../support/ua-client.mjs";
import { waitFor } from "../support/wait.mjs";
import { eventsUpToFence, K401, LI301, LIC101, pick, startPlant } from "./plant.mjs";

const habits = (...names) => names.flatMap((name) => ["--habit", name]);
let plant, ua;

before(async () => {
  const simulators = {
    Literal: habits("one-batch-per-wake-up", "literal-filters", "refresh-at-active-time"),
    Mute: [
      "--no-standing-alarm",
      ...habits("no-areas-attribute", "lists-no-sources", "short-source-names"),
    ],
  };
  plant = await startPlant(simulators, "audit_seconds = 1");
  ({ ua } = plant);
});
after(() => plant.stop());

test("a change without an event is found by the audit, sent and logged", async (t) => {
  const sim = plant.sims.Literal;
  const watch = await ua.watchDuring(t, plant.node("Literal", "Area:Utilities"));
  await watch.refresh();
  const { Refresh } = await sim.do("calls");
  await waitFor("two audits", async () => (await sim.do("calls")).Refresh >= Refresh + 2);
  assert.deepEqual(await eventsUpToFence(sim, watch, K401), []);

  await sim.raise(K401, "TRIP", { silent: true });
  const event = await watch.next();
  assert.deepEqual(pick(event, "SourceName", "ActiveState/Id", "Retain"), [K401, true, true]);
  await plant.bridge.waitForLine(
    /Literal: the audit found and corrected 1 .*TRIP of Utilities.K401/,
  );
  assert.equal(await ua.acknowledge(event), "Good");
});

test("a burst reaches a parent area whole, although the server's filter would not", async (t) => {
  const fields = ["EventType", "SourceName"];
  const watch = await ua.watchDuring(t, plant.node("Literal", "Area:Plant"), { fields });
  assert.equal((await watch.refresh()).length, 1);
  await plant.sims.Literal.do("raiseMany", { count: 2500 });
  const events = await watch.until((event) => event.SourceName === "Plant.Tanks.Bulk2500");
  assert.equal(events.length, 2500);
});

test("sources that only the server's filter can place reach their areas", async (t) => {
  const sim = plant.sims.Mute;
  await sim.raise(LIC101, "PVLEVEL");
  const boilers = await ua.watchDuring(t, plant.node("Mute", "Area:Plant.Boilers"));
  const sourcesOf = (events) =>
    events.filter((event) => event.EventType !== ID.RefreshRequired).map((e) => e.SourceName);
  assert.deepEqual(sourcesOf(await boilers.refresh()), ["LIC101"]);
  await sim.do("emit", { source: LI301 });
  await sim.do("emit", { source: "Plant.Boilers.Boiler2.TI202" });
  // A source's first event comes once the filter has placed it, so a fence could overtake it.
  const events = await boilers.until((event) => event.SourceName === "TI202");
  events.push(...(await eventsUpToFence(sim, boilers, LIC101)));
  assert.deepEqual(sourcesOf(events), ["TI202"]);
});
