import assert from "node:assert/strict";
import { test } from "node:test";
import { E_INVALIDARG, startProbe, subscribe } from "../support/probe.mjs";
import { waitFor } from "../support/wait.mjs";
import { AREAS, BOILERS, keyOf, messages, TANKS } from "./rig.mjs";

export default function filterCases(rig) {
  const simple = (t, filter) =>
    rig.com.subscribe(t, {
      filter: { types: 1, ...filter },
      attributes: { [rig.categories.SystemEventType]: [AREAS] },
    });
  const itemsOn = (area) =>
    rig.server.run(
      ({ state: { plant } }, name) =>
        plant.items.filter(({ node }) => node === plant.node(name)).length,
      area,
    );

  test("sources are filtered by name, pattern or NodeId, and by category and severity", async (t) => {
    const sourceNode = "ns=2;s=Boiler2";
    const cases = [
      [{ sources: ["fic-101"] }, ["flow"]],
      [{ sources: ["Boiler#"] }, ["one", "two"]],
      [{ sources: ["ns=2;s=Boiler2", "Nobody"] }, ["two"]],
      [{ categories: [rig.categories.DeviceFailureEventType] }, ["flow"]],
      [{ low: 501, high: 700 }, ["one"]],
    ];
    const subscriptions = [];
    for (const [filter] of cases) subscriptions.push(await simple(t, filter));
    for (let round = 0; round < 2; round++) {
      await rig.plant.raise("one", { severity: 700 });
      await rig.plant.raise("two", { source: "Boiler2", sourceNode });
      await rig.plant.raise("flow", { source: "FIC-101", type: "DeviceFailureEventType" });
    }
    for (const [i, [, expected]] of cases.entries()) {
      assert.deepEqual(messages(await subscriptions[i].next(2 * expected.length)), [
        ...expected,
        ...expected,
      ]);
    }
  });

  test("overlapping areas give an event once, with their names, from shared items", async (t) => {
    await t.test("while the filters are set", async (t) => {
      const both = await simple(t, { areas: ["/2:Plant", BOILERS] });
      const tanks = await simple(t, { areas: ["/2:P*/2:Tanks*"] });
      await simple(t, { areas: [BOILERS] });
      assert.deepEqual([await itemsOn("Boilers"), await itemsOn("Tanks/East")], [1, 1]);
      await rig.plant.raise("outside", { on: "Server" });
      await rig.plant.raise("boiler");
      await rig.plant.raise("tank", { on: "Tanks/East" });
      const described = (events) =>
        events.map((event) => [event.message, event.attributes[0].value]);
      assert.deepEqual(described(await both.next(2)), [
        ["boiler", ["/2:Plant", BOILERS]],
        ["tank", ["/2:Plant"]],
      ]);
      assert.deepEqual(described(await tanks.next()), [["tank", [TANKS]]]);
      assert.equal((await tanks.call("ae.SetFilter", { areas: ["/2:Nowhere"] })).hr, E_INVALIDARG);
    });
    await waitFor("the item to go", async () => (await itemsOn("Boilers")) === 0);
  });

  test("an area's refresh has its own alarms, and setting the filter sends none", async (t) => {
    const all = await rig.com.subscribe(t, { filter: { types: 4 } });
    for (const key of ["Boiler1.Level", "FIC-101.Flow"]) await rig.plant.set(key, 85);
    const raised = await all.next(2);
    const tanks = await rig.com.subscribe(t, { filter: { types: 4, areas: [TANKS] } });
    assert.deepEqual((await tanks.standing()).map(keyOf), ["FIC-101.Flow"]);
    await rig.com.ack(raised);
    for (const key of ["Boiler1.Level", "FIC-101.Flow"]) await rig.plant.set(key, 50);
    assert.deepEqual(
      (await tanks.next(2)).map((event) => [event.source, event.state]),
      [
        ["FIC-101", 7],
        ["FIC-101", 5],
      ],
    );
    assert.deepEqual(
      (await all.next(4)).map(({ state }) => state),
      [7, 7, 5, 5],
    );
  });

  test("events of a vendor's notifier arrive where it is configured", async (t) => {
    const events = await rig.other.subscribe(t, { filter: { types: 1 } });
    await rig.plant.raise("vendor", { on: "Vendor" });
    assert.deepEqual(messages(await events.next()), ["vendor"]);
  });

  test("an alarm of a vendor's notifier is retained, and is in a refresh", async (t) => {
    const events = await rig.other.subscribe(t, { filter: { types: 4, sources: ["Mixer"] } });
    await rig.server.run(({ state: { plant } }) => {
      plant.addLimitAlarm(plant.addSource("Mixer", plant.node("Vendor")), "Level");
      plant.set("Mixer.Level", 85);
    });
    assert.deepEqual((await events.next()).map(keyOf), ["Mixer.Level"]);
    assert.deepEqual((await events.standing()).map(keyOf), ["Mixer.Level"]);
  });

  test("a new area joins a pattern, with its active alarms", async (t) => {
    const silos = await rig.com.subscribe(t, { filter: { types: 4, areas: ["/2:Plant/2:Silo*"] } });
    await rig.server.run(({ state: { plant } }) => {
      plant.addLimitAlarm(
        plant.addSource("Silo1", plant.addArea("Silos", plant.node("Plant"))),
        "Level",
      );
      plant.set("Silo1.Level", 85);
    });
    const raised = await silos.next();
    assert.deepEqual(raised.map(keyOf), ["Silo1.Level"]);
    await rig.com.ack(raised);
    await rig.plant.set("Silo1.Level", 50);
    assert.deepEqual(
      (await silos.next(2)).map(({ state }) => state),
      [7, 5],
    );
  });

  test("a source is disabled without others that have its name as their BrowseName", async () => {
    await rig.server.run(({ state: { plant } }) => {
      for (const [key, sourceName] of [
        ["PumpA", "Pump"],
        ["PumpB", "South.Pump"],
      ]) {
        const source = plant.namespace.addObject({
          browseName: "Pump",
          eventSourceOf: plant.node(key === "PumpA" ? "Boilers" : "Plant"),
        });
        plant
          .addLimitAlarm(source, "Level", { key })
          .sourceName.setValueFromSource({ dataType: "String", value: sourceName });
      }
    });
    await rig.com.ask("DisableConditionBySource", { names: ["Pump"] });
    assert.deepEqual(
      await rig.server.run(({ state: { plant } }) =>
        ["PumpA", "PumpB"].map((key) => plant.alarms[key].getEnabledState()),
      ),
      [false, true],
    );
  });

  test("a client that hangs slows no other, and one that dies frees its area", async (t) => {
    const probe = startProbe({ sta: true });
    const hung = await subscribe(await probe.connect(rig.progId), {
      filter: { types: 1, areas: [BOILERS] },
    });
    const events = await simple(t, {});
    await rig.plant.raise("heard");
    assert.deepEqual(messages(await hung.next()), ["heard"]);
    probe.freeze();
    for (const text of ["first", "second"]) await rig.plant.raise(text);
    assert.deepEqual(messages(await events.next(3)), ["heard", "first", "second"]);
    await probe.kill();
    await waitFor("the item to go", async () => (await itemsOn("Boilers")) === 0);
  });
}
