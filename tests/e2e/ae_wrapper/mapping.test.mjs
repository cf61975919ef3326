// Part 9, D.2.1 to D.2.5: the address space, the tables, and how subscriptions follow the items.
import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { ALARM_FIELDS, ID, opcua } from "../support/ua-client.mjs";
import { eventsUpToFence, K401, LI301, LIC101, LIC201, pick, startPlant } from "./plant.mjs";

let plant, ua, sim;
const node = (id) => plant.node("Boilers", id);
const names = (references) => references.map((each) => each.name).sort();
const supertypeOf = async (id) => (await ua.browse(id, "HasSubtype", 1))[0].id;

before(async () => {
  plant = await startPlant({
    Boilers: [],
    Slashes: ["--delimiter", "\\", "--no-source-filter"],
    Bare: ["--no-area-filter", "--no-optional-methods", "--ae-1.0"],
  });
  ({ ua } = plant);
  sim = plant.sims.Boilers;
});
after(() => plant.stop());

describe("areas and sources", () => {
  test("each server has its own root below the Server object, and its own namespace", async () => {
    const roots = await ua.browse(ID.Server, "HasNotifier");
    assert.deepEqual(
      roots.map((root) => [root.name, root.id]),
      ["Boilers", "Slashes", "Bare"].map((name) => [name, plant.node(name, "Root")]),
    );
    assert.equal(new Set(Object.values(plant.ns)).size, 3);
  });

  test("areas nest by HasNotifier, and are BaseObjectType notifiers", async () => {
    const path = ["Boilers", "Plant", "Boilers", "Boiler1"];
    assert.equal(await ua.find(path, ID.Server), node("Area:Plant.Boilers.Boiler1"));
    const [area] = await ua.browse(node("Area:Plant.Boilers"), "HasNotifier");
    assert.deepEqual([area.type, area.typeDefinition], ["ns=0;i=48", "ns=0;i=58"]);
    assert.equal((await ua.read(area.id, "EventNotifier")).value.value, 1);
    assert.equal((await ua.read(area.id, "DisplayName")).value.value.text, "Boiler1");
    assert.deepEqual(names(await ua.browse(area.id, "HasNotifier", 1)), ["Boilers"]);
  });

  test("a source is a notifier only if its server filters by source", async () => {
    for (const [wrapper, area, referenceType, notifier] of [
      ["Boilers", "Area:Plant.Tanks", "ns=0;i=48", 1],
      ["Slashes", "Area:Plant\\Tanks", "ns=0;i=36", 0],
    ]) {
      const sources = await ua.browse(plant.node(wrapper, area), "HasEventSource");
      assert.deepEqual(names(sources), ["LI301", "XV302"]);
      assert.equal(sources[0].type, referenceType);
      assert.equal((await ua.read(sources[0].id, "EventNotifier")).value.value, notifier);
    }
  });

  test("a server without areas, a browser or condition names still delivers its alarms", async (t) => {
    assert.deepEqual(await ua.browse(plant.node("Bare", "Root"), "HasEventSource"), []);
    const watch = await ua.watchDuring(t, plant.node("Bare", "Root"));
    await plant.sims.Bare.raise(K401, "TRIP");
    const event = await watch.next();
    assert.equal(await supertypeOf(event.EventType), "ns=0;i=10751");
    const below = await ua.browse(plant.node("Bare", "Root"), "HasEventSource");
    assert.ok(below.some((each) => each.id === event.SourceNode));
    assert.ok(below.every((each) => each.id.includes("s=Source:")));
  });

  test("a source first seen in an event appears in the area that the event names", async (t) => {
    const watch = await ua.watchDuring(t, node("Root"));
    await sim.raise("Plant.Boilers.Boiler2.New&?1", "PVLEVEL");
    const event = await watch.next();
    assert.equal(event.ConditionId, node("Condition:Plant.Boilers.Boiler2.New&&&?1?PVLEVEL"));
    const parents = await ua.browse(event.SourceNode, "HasEventSource", 1);
    assert.deepEqual(names(parents), ["Boiler2"]);
    assert.equal((await ua.browse(event.SourceNode, "HasCondition"))[0].id, event.EventType);
  });
});

describe("types", () => {
  for (const [id, name, supertype] of [
    ["Simple:3", "OPC_SERVER_ERROREventType", 2041],
    ["Simple:2", "Device FailureEventType", 2131],
    ["Simple:1", "System MessageEventType", 2130],
    ["Tracking:11", "Operator Process ChangeEventType", 2052],
    ["Alarm:24:SYSTEM_FAILURE", "SYSTEM_FAILUREAlarmType", 2915],
    ["Alarm:21:PVLEVEL", "PVLEVELAlarmType", 9482],
    ["Alarm:21:HI_HI", "HI_HIAlarmType", 10060],
    ["Alarm:22:DEVIATION", "DEVIATIONAlarmType", 10368],
    ["Alarm:23:COS", "COSAlarmType", 10523],
    ["Alarm:23:CFN", "CFNAlarmType", 10637],
    ["Alarm:23:TRIP", "TRIPAlarmType", 10751],
    ["Class:21", "LevelConditionClassType", 11163],
  ]) {
    test(`${name} is a subtype of i=${supertype}`, async () => {
      assert.equal(await supertypeOf(node(id)), `ns=0;i=${supertype}`);
      const subtypes = await ua.browse(`i=${supertype}`, "HasSubtype");
      assert.equal(subtypes.find((each) => each.id === node(id))?.name, name);
    });
  }

  test("attributes are properties with their data types, and the limit is unreadable", async () => {
    const properties = await ua.browse(node("Alarm:21:PVLEVEL"), "HasProperty");
    const expected = [
      "ACK COMMENT",
      "AREAS",
      "CV",
      "ENG UNITS",
      "HighLimit",
      "LIMIT VALUE EXCEEDED",
    ];
    assert.deepEqual(names(properties), expected);
    const describe = async (name) => {
      const { id } = properties.find((each) => each.name === name);
      const values = await Promise.all(
        ["DataType", "ValueRank", "AccessLevel"].map((a) => ua.read(id, a)),
      );
      return values.map((each) => String(each.value.value));
    };
    assert.deepEqual(await describe("CV"), ["ns=0;i=11", "-1", "1"]);
    assert.deepEqual((await describe("AREAS"))[0], "ns=0;i=12");
    assert.deepEqual(await describe("HighLimit"), ["ns=0;i=11", "-1", "0"]);
  });

  test("a category that is new to the wrapper is looked up before its first event", async (t) => {
    const watch = await ua.watchDuring(t, node("Root"), {
      fields: [...ALARM_FIELDS, `${plant.ns.Boilers}:Batch`],
    });
    const attributes = [{ id: 90, description: "Batch", vt: 8 }];
    await sim.do("addCategory", {
      id: 77,
      type: "simple",
      description: "Batch Status",
      attributes,
    });
    await sim.do("emit", { source: K401, category: 77, message: "first" });
    const { EventType } = await watch.next();
    assert.equal(
      (await ua.read(EventType, "BrowseName")).value.value.name,
      "Batch StatusEventType",
    );
    await sim.do("emit", { source: K401, category: 77, attributes: { 90: "B-17" } });
    assert.equal((await watch.next())[`${plant.ns.Boilers}:Batch`], "B-17");
  });

  test("an event whose category the server never lists is delivered", async (t) => {
    const watch = await ua.watchDuring(t, node("Root"));
    await sim.do("emit", {
      type: "condition",
      category: 999,
      source: K401,
      condition: "ODD",
      state: 3,
    });
    const event = await watch.next();
    assert.deepEqual(pick(event, "ConditionName", "ActiveState/Id"), ["ODD", true]);
    assert.equal(await supertypeOf(event.EventType), "ns=0;i=2915");
  });
});

describe("fields", () => {
  test("Table D.2", async (t) => {
    const fields = [
      ...ALARM_FIELDS,
      "ReceiveTime",
      "LocalTime",
      "ConditionClassId",
      "ConditionClassName",
    ];
    const watch = await ua.watchDuring(t, node("Root"), { fields });
    const time = "2024-03-01T10:20:30.123Z";
    const sent = { source: K401, category: 2, message: "Störung <b>💥", severity: 777, time };
    await sim.do("emit", sent);
    await sim.do("emit", sent);
    const [event, twin] = [await watch.next(), await watch.next()];
    assert.deepEqual(pick(event, "EventType", "SourceNode", "SourceName", "Message", "Severity"), [
      node("Simple:2"),
      node(`Source:${K401}`),
      K401,
      sent.message,
      777,
    ]);
    assert.equal(event.Time.toISOString(), time);
    assert.ok(Math.abs(event.ReceiveTime - Date.now()) < 60_000);
    assert.equal(event.LocalTime.offset, 0 - new Date().getTimezoneOffset());
    assert.deepEqual(pick(event, "ConditionClassId", "ConditionClassName"), [
      "ns=0;i=11163",
      "BaseConditionClass",
    ]);
    assert.deepEqual(pick(event, "ConditionId", "Retain"), [null, null]);
    assert.notDeepEqual(event.EventId, twin.EventId);
  });

  test("Table D.3, with the attributes in the order selected", async (t) => {
    const own = ["NEW VALUE", "PREV VALUE"].map((name) => `${plant.ns.Boilers}:${name}`);
    const fields = [
      "Status",
      "ServerId",
      "ClientAuditEntryId",
      "ClientUserId",
      ...own,
      "ActionTimeStamp",
    ];
    const watch = await ua.watchDuring(t, node("Root"), { fields });
    const time = "2024-03-01T10:20:31.000Z";
    await sim.do("emit", {
      type: "tracking",
      source: K401,
      actor: "shift-lead",
      time,
      attributes: { 6: 1.5, 7: 2.5 },
    });
    const event = await watch.next();
    assert.deepEqual(pick(event, ...fields.slice(0, -1)), [
      true,
      sim.url,
      null,
      "shift-lead",
      2.5,
      1.5,
    ]);
    assert.equal(event.ActionTimeStamp.toISOString(), time);
    assert.equal(event.raw.length, 7);
  });

  test("Table D.4, for each state", async (t) => {
    const fields = [
      "Retain",
      "EnabledState",
      "EnabledState/Id",
      "EnabledState/EffectiveDisplayName",
    ];
    fields.push("AckedState", "AckedState/Id", "ActiveState", "ActiveState/Id");
    const watch = await ua.watchDuring(t, node("Root"), { fields });
    for (const [state, ...expected] of [
      [3, true, "Enabled", true, "Unacknowledged", "Unacknowledged", false, "Active", true],
      [7, true, "Enabled", true, "Active", "Acknowledged", true, "Active", true],
      [1, true, "Enabled", true, "Unacknowledged", "Unacknowledged", false, "Inactive", false],
      [5, false, "Enabled", true, "Enabled", "Acknowledged", true, "Inactive", false],
      [2, false, "Disabled", false, "Disabled", "Unacknowledged", false, "Active", true],
    ]) {
      await sim.do("emit", { type: "condition", source: K401, condition: "CFN", state });
      assert.deepEqual(pick(await watch.next(), ...fields), expected, `state ${state}`);
    }
  });

  test("Table D.4's other rows, and the mandatory fields that A&E lacks", async (t) => {
    const fields = [
      "ConditionClassId",
      "ConditionClassName",
      "ConditionName",
      "BranchId",
      "Quality",
    ];
    fields.push("Comment", "ClientUserId", "InputNode", "NormalState", "SuppressedOrShelved");
    const watch = await ua.watchDuring(t, node("Root"), { fields });
    const attributes = { 2: "seen" };
    const event = {
      type: "condition",
      source: K401,
      condition: "CFN",
      state: 7,
      actor: "night-shift",
    };
    await sim.do("emit", { ...event, quality: 0x10, attributes });
    assert.deepEqual(pick(await watch.next(), ...fields), [
      ...[node("Class:23"), "DiscreteConditionClassType", "CFN", "ns=0;i=0", "BadSensorFailure"],
      ...["seen", "night-shift", "ns=0;i=0", "ns=0;i=0", false],
    ]);
    await sim.do("emit", { ...event, quality: 0x3c });
    assert.equal((await watch.next()).Quality, "Bad");
  });

  test("an exclusive limit's state and times follow its sub-conditions", async (t) => {
    const times = [
      "ActiveState/TransitionTime",
      "LimitState/LastTransition/TransitionTime",
      "ActiveState/EffectiveTransitionTime",
    ];
    const fields = [
      "LimitState/CurrentState",
      "LimitState/CurrentState/Id",
      "Severity",
      "LastSeverity",
    ];
    const watch = await ua.watchDuring(t, node("Root"), { fields: [...fields, ...times] });
    const timesOf = (event) => pick(event, ...times).map((time) => time?.toISOString());
    const [first, second, third] = [1, 2, 3].map((hour) => `2024-03-01T0${hour}:00:00.000Z`);

    await sim.raise(LIC201, "PVLEVEL", { subCondition: "HI", time: first });
    let event = await watch.next();
    assert.deepEqual(pick(event, ...fields), ["High", "ns=0;i=9331", 600, 600]);
    assert.deepEqual(timesOf(event), [first, first, first]);

    await sim.raise(LIC201, "PVLEVEL", { subCondition: "HI_HI", time: second });
    event = await watch.next();
    assert.deepEqual(pick(event, ...fields), ["HighHigh", "ns=0;i=9329", 850, 600]);
    assert.deepEqual(timesOf(event), [first, second, second]);

    await sim.clear(LIC201, "PVLEVEL", { time: third });
    event = await watch.next();
    assert.deepEqual(pick(event, ...fields), [null, null, 850, 600]);
    assert.deepEqual(timesOf(event), [third, undefined, third]);
  });

  test("non-exclusive limit states follow the condition or sub-condition", async (t) => {
    const fields = ["HighHighState/Id", "HighState/Id", "LowState/Id", "LowState", "SetpointNode"];
    const watch = await ua.watchDuring(t, node("Root"), { fields });
    await sim.raise("Plant.Boilers.Boiler2.TI202", "HI_HI");
    assert.deepEqual(pick(await watch.next(), ...fields), [
      true,
      false,
      false,
      "Low inactive",
      null,
    ]);
    await sim.raise("Plant.Boilers.Boiler1.PIC102", "DEVIATION", { subCondition: "DV_LO" });
    assert.deepEqual(pick(await watch.next(), ...fields), [
      false,
      false,
      true,
      "Low active",
      "ns=0;i=0",
    ]);
  });
});

describe("COM subscriptions follow the MonitoredItems", () => {
  test("created with the first, deactivated when all are disabled, deleted with the last", async () => {
    await sim.waitForSubscriptions((all) => all.length === 0);
    const first = await ua.watchEvents(node("Area:Plant.Boilers"));
    const second = await ua.watchEvents(node("Area:Plant.Boilers"));
    await first.refresh();
    const [only] = await sim.waitForSubscriptions((all) => all.length === 1 && all[0].active);
    assert.equal(only.refreshes, 0);
    assert.deepEqual(pick(only, "areas", "sources", "categories", "eventTypes"), [[], [], [], 7]);
    assert.deepEqual(only.attributes[21], [1, 2, 3, 4, 5]);

    await first.item.setMonitoringMode(opcua.MonitoringMode.Disabled);
    assert.deepEqual(await eventsUpToFence(sim, second), []);
    await second.item.setMonitoringMode(opcua.MonitoringMode.Disabled);
    await sim.waitForSubscriptions(([one]) => !one.active);
    await first.item.setMonitoringMode(opcua.MonitoringMode.Reporting);
    await sim.waitForSubscriptions(([one]) => one.active);
    assert.ok(
      (await eventsUpToFence(sim, first)).every((event) => event.EventType === ID.RefreshRequired),
    );

    await first.close();
    await sim.waitForSubscriptions((all) => all.length === 1 && !all[0].active);
    await second.close();
    await sim.waitForSubscriptions((all) => all.length === 0);
  });

  test("an area gets its sub-areas' events and no others, and a source only its own", async (t) => {
    const area = await ua.watchDuring(t, node("Area:Plant.Boilers"));
    const source = await ua.watchDuring(t, node(`Source:${LIC101}`));
    const whole = await ua.watchDuring(t, ID.Server);
    for (const name of [LI301, LIC201, LIC101])
      await sim.do("emit", { source: name, message: "x" });
    const seen = async (watch) =>
      (await watch.until((event) => event.SourceName === LIC101)).filter(
        (event) => event.Message === "x",
      );
    const [inArea, inSource, inWhole] = [await seen(area), await seen(source), await seen(whole)];
    assert.deepEqual(
      inArea.map((event) => event.SourceName),
      [LIC201, LIC101],
    );
    assert.equal(inSource.length, 1);
    assert.deepEqual(inSource[0].EventId, inWhole[2].EventId);
  });

  test("items that come and go amid callbacks leave the link alone", async () => {
    for (let round = 0; round < 30; round++) {
      const watch = await ua.watchEvents(node("Root"));
      await sim.do("emit", { source: K401 });
      await watch.close();
    }
    assert.doesNotMatch(plant.bridge.log, /no link/);
  });

  test("the delimiter is learnt from the server's names", async (t) => {
    const watch = await ua.watchDuring(t, plant.node("Slashes", "Area:Plant"));
    await plant.sims.Slashes.raise("Plant\\Unlisted\\P1", "TRIP");
    assert.equal((await watch.next((event) => event.ConditionName)).ConditionName, "TRIP");
  });
});
