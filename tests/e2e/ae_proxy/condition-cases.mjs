import assert from "node:assert/strict";
import { test } from "node:test";
import { E_FAIL, E_INVALIDARG, S_OK } from "../support/probe.mjs";
import { waitFor } from "../support/wait.mjs";
import {
  ACK_COMMENT,
  ACKED,
  ACTIVE,
  ALREADY_ACKED,
  AREAS,
  CHANGE,
  COMM_FAILURE,
  CONDITIONS,
  ENABLED,
  forgedAlarm,
  GOOD,
  INVALID_TIME,
  keyOf,
  pick,
} from "./rig.mjs";

const OFF = ["Boolean", false];
const states = (events) => events.map(({ state }) => state);
const values = (event) => event.attributes.map((attribute) => attribute.value);

export default function conditionCases(rig) {
  const takeAcks = () => rig.server.run(({ state }) => state.plant.acks.splice(0));

  test("an alarm goes through its life, with a true change mask", async (t) => {
    const category = rig.categories.ExclusiveLevelAlarmType;
    const { HighLimit } = await rig.com.attributes(category);
    const events = await rig.com.subscribe(t, {
      ...CONDITIONS,
      attributes: { [category]: [HighLimit, ACK_COMMENT, AREAS, 99999] },
    });
    await rig.plant.set("Boiler1.Level", 85);
    const [high] = await events.next();
    assert.deepEqual(
      pick(
        high,
        "type",
        "category",
        "source",
        "condition",
        "state",
        "quality",
        "ackRequired",
        "actor",
      ),
      {
        ...{ type: 4, category, source: "Boiler1", condition: "Level" },
        ...{ state: ENABLED | ACTIVE, quality: GOOD, ackRequired: true, actor: "" },
      },
    );
    assert.match(high.subCondition, /High$/);
    assert.equal(high.changeMask & 15, CHANGE.active | CHANGE.ack);
    assert.deepEqual(
      high.attributes.map(({ vt }) => vt),
      [5, 8, 0x2008, 1],
    );
    assert.deepEqual(values(high).slice(0, 3), [80, "", [""]]);

    await rig.plant.set("Boiler1.Level", 95);
    const [higher] = await events.next();
    assert.equal(higher.changeMask & (15 | CHANGE.sub), CHANGE.sub);
    assert.ok(higher.activeTime > high.activeTime);
    assert.deepEqual(
      await rig.com.ack([high, { ...higher, cookie: 0 }, { ...higher, source: "Boiler2" }]),
      [INVALID_TIME, E_INVALIDARG, E_INVALIDARG],
    );
    assert.deepEqual(await takeAcks(), []);

    assert.deepEqual(await rig.com.ack([higher], "seen"), [S_OK]);
    assert.deepEqual(await takeAcks(), [{ key: "Boiler1.Level", comment: "seen" }]);
    const [acked] = await events.next();
    assert.deepEqual(pick(acked, "state", "changeMask", "ackRequired", "actor", "activeTime"), {
      ...{ state: ENABLED | ACTIVE | ACKED, changeMask: CHANGE.ack | CHANGE.attribute },
      ...{ ackRequired: false, actor: "shift-lead", activeTime: higher.activeTime },
    });
    assert.equal(values(acked)[1], "seen");
    assert.deepEqual(await rig.com.ack([acked]), [ALREADY_ACKED]);

    const state = await rig.com.ask("GetConditionState", {
      source: "ns=2;s=Boiler1",
      condition: "Level",
      attributes: [HighLimit, 99999],
    });
    const subConditions = [high.subCondition, higher.subCondition];
    assert.deepEqual(
      pick(
        state,
        "state",
        "subCondition",
        "subConditionLastActive",
        "lastAckTime",
        "acknowledger",
        "comment",
        "errors",
      ),
      {
        ...{
          state: 7,
          subCondition: higher.subCondition,
          subConditionLastActive: higher.activeTime,
        },
        ...{
          lastAckTime: acked.time,
          acknowledger: "shift-lead",
          comment: "seen",
          errors: [S_OK, E_FAIL],
        },
      },
    );
    assert.deepEqual(state.subConditions, subConditions);
    assert.deepEqual(
      (await rig.com.ask("QuerySubConditionNames", { condition: "Level" })).names,
      subConditions,
    );
    assert.deepEqual((await events.standing()).map(keyOf), ["Boiler1.Level"]);

    await rig.plant.set("Boiler1.Level", 50);
    const [cleared] = await events.next();
    assert.deepEqual([cleared.state, cleared.changeMask & 15], [ENABLED | ACKED, CHANGE.active]);
    assert.deepEqual(
      (await events.refresh()).map(({ events }) => events),
      [[]],
    );
  });

  test("an alarm that clears into a branch waits for its ack, unless told not to", async (t) => {
    const events = await rig.com.subscribe(t, CONDITIONS);
    const other = await rig.other.subscribe(t, CONDITIONS);
    for (const value of [85, 50, 86]) await rig.plant.set("Boiler2.Level", value);
    const told = await events.next(3);
    assert.deepEqual(states(told), [3, 1, 3]);
    assert.deepEqual(states(await other.next(3)), [3, 5, 3]);
    assert.deepEqual(await rig.com.ack([told[2]]), [S_OK]);
    assert.equal((await takeAcks()).length, 2);
    await rig.plant.set("Boiler2.Level", 50);
    await events.until(({ state }) => state === 5);
  });

  test("a bad status in the state fields changes only the quality", async (t) => {
    const events = await rig.com.subscribe(t, CONDITIONS);
    const bad = ["StatusCode", "BadCommunicationError"];
    for (const fields of [
      { "AckedState/Id": ["Boolean", true] },
      { "AckedState/Id": bad, "ActiveState/Id": bad },
      { "AckedState/Id": ["Boolean", true], "ActiveState/Id": OFF, Retain: OFF },
    ]) {
      await rig.plant.forge(forgedAlarm("Device", fields));
    }
    assert.deepEqual(
      (await events.next(3)).map(({ state, quality }) => [state, quality]),
      [
        [7, GOOD],
        [7, COMM_FAILURE],
        [5, GOOD],
      ],
    );
  });

  test("two conditions with the same names stay apart", async (t) => {
    const events = await rig.com.subscribe(t, CONDITIONS);
    await rig.server.run(({ state: { plant } }) => {
      const source = plant.addSource("Twin", plant.node("Plant"));
      for (const key of ["One", "Two"]) plant.addLimitAlarm(source, "Level", { key });
      for (const key of ["One", "Two"]) plant.set(key, 85);
    });
    const [one, two] = await events.next(2);
    assert.deepEqual([one, two].map(keyOf), ["Twin.Level", "Twin.Level (ns=2;s=Two)"]);
    assert.deepEqual(await rig.com.ack([two, { ...one, cookie: two.cookie }]), [
      S_OK,
      E_INVALIDARG,
    ]);
    assert.deepEqual(await takeAcks(), [{ key: "Two", comment: "" }]);
    assert.deepEqual(await rig.com.ack([one]), [S_OK]);
    for (const key of ["One", "Two"]) await rig.plant.set(key, 50);
    assert.deepEqual(
      (await events.next(4)).map(({ state }) => state),
      [7, 7, 5, 5],
    );
    await takeAcks();
  });

  test("a type that is added at run time becomes a category, with its attributes", async (t) => {
    const events = await rig.com.subscribe(t, CONDITIONS);
    await rig.server.run(({ state: { plant } }) => {
      const type = plant.namespace.addObjectType({
        browseName: "PumpAlarmType",
        subtypeOf: "ExclusiveLevelAlarmType",
      });
      plant.namespace.addVariable({
        propertyOf: type,
        browseName: "Speed",
        dataType: "Int16",
        modellingRule: "Mandatory",
      });
      const alarm = plant.addLimitAlarm(plant.node("FIC-101"), "Pump", { type });
      alarm.speed.setValueFromSource({ dataType: "Int16", value: 1450 });
      plant.set("FIC-101.Pump", 85);
    });
    const [raised] = await events.next();
    const category = (await rig.com.categories(4)).PumpAlarmType;
    assert.equal(raised.category, category);
    const attributes = [(await rig.com.attributes(category)).Speed];
    await events.call("ae.SelectReturnedAttributes", { category, attributes });
    assert.deepEqual(
      (await events.standing()).map((event) => event.attributes),
      [[{ vt: 2, value: 1450 }]],
    );
    assert.deepEqual(await rig.com.ack([raised]), [S_OK]);
    await rig.plant.set("FIC-101.Pump", 50);
    assert.deepEqual(
      (await events.next(2)).map(({ state }) => state),
      [7, 5],
    );
    await takeAcks();
  });

  test("a system message without a ConditionId is delivered, but is not retained", async (t) => {
    const events = await rig.com.subscribe(t, CONDITIONS);
    await rig.plant.forge(forgedAlarm("Message", { "": undefined }));
    assert.deepEqual(pick((await events.next())[0], "message", "state", "ackRequired"), {
      message: "Message",
      state: 5,
      ackRequired: false,
    });
    assert.deepEqual(await events.standing(), []);
  });

  test("a condition that cannot be acknowledged asks for no ack, and is active while retained", async (t) => {
    const [events, literal] = [
      await rig.com.subscribe(t, CONDITIONS),
      await rig.other.subscribe(t, CONDITIONS),
    ];
    const plain = {
      EventType: ["NodeId", "i=2782"],
      "ActiveState/Id": undefined,
      "AckedState/Id": undefined,
    };
    await rig.plant.forge(
      forgedAlarm("Plain", { ...plain, Quality: ["StatusCode", "BadSensorFailure"] }),
    );
    assert.deepEqual(
      pick((await events.next())[0], "state", "ackRequired", "subCondition", "quality"),
      { state: 7, ackRequired: false, subCondition: "Plain", quality: 0x10 },
    );
    assert.deepEqual(pick((await literal.next())[0], "state", "ackRequired"), {
      state: 3,
      ackRequired: false,
    });
    assert.equal((await events.standing()).length, 1);
    await rig.plant.forge(forgedAlarm("Plain", { ...plain, Retain: OFF }));
    assert.deepEqual([(await events.next())[0].state, await events.standing()], [5, []]);
  });

  test("an ack that the server refuses fails on its own entry, and can be tried again", async (t) => {
    const events = await rig.com.subscribe(t, CONDITIONS);
    await rig.plant.forge(
      forgedAlarm("Ghost", {
        "ActiveState/TransitionTime": ["DateTime", "2025-05-05T05:05:05.005Z"],
      }),
    );
    await rig.plant.set("Boiler1.Level", 85);
    const [ghost, real] = await events.next(2);
    assert.equal(ghost.activeTime, "2025-05-05T05:05:05.005Z");
    assert.deepEqual(await rig.com.ack([ghost, real]), [E_FAIL, S_OK]);
    assert.deepEqual(await rig.com.ack([ghost]), [E_FAIL]);
    await rig.plant.forge(
      forgedAlarm("Ghost", {
        "AckedState/Id": ["Boolean", true],
        Retain: OFF,
        "ActiveState/Id": OFF,
        ClientUserId: ["String", "operator"],
      }),
    );
    await rig.plant.set("Boiler1.Level", 50);
    assert.deepEqual(
      (await events.next(3)).map(({ actor }) => actor),
      ["shift-lead", "operator", "shift-lead"],
    );
    await takeAcks();
  });

  for (const [name, marker, notices] of [
    ["an overflow event with a single field", [["NodeId", "i=3035"]], ["opcbridge"]],
    ["RefreshRequired", { EventType: ["NodeId", "i=2789"] }, []],
  ]) {
    test(`after ${name}, what the server no longer has is cleared`, async (t) => {
      const events = await rig.com.subscribe(t, { filter: { types: 5 } });
      await rig.plant.forge(forgedAlarm("Gone"));
      await events.next();
      await rig.plant.forge(marker);
      const told = await events.next(notices.length + 1);
      assert.deepEqual(
        told.map(({ source }) => source),
        [...notices, "Forge"],
      );
      assert.deepEqual(pick(told.at(-1), "state", "changeMask"), { state: 5, changeMask: 3 });
    });
  }

  test("an audit event is a tracking event with its actor", async (t) => {
    const events = await rig.com.subscribe(t, { filter: { types: 2, sources: ["Boiler1"] } });
    const clientUserId = { dataType: "String", value: "operator" };
    await rig.plant.raise("setpoint changed", {
      type: "AuditEventType",
      severity: 2000,
      clientUserId,
    });
    assert.deepEqual(pick((await events.next())[0], "type", "category", "actor", "severity"), {
      type: 2,
      category: rig.categories.AuditEventType,
      actor: "operator",
      severity: 1000,
    });
    await waitFor("the log of the acks", () =>
      /shift-lead acknowledges Level of Boiler1/.test(rig.bridge.log),
    );
  });
}
