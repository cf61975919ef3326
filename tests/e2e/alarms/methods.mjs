import assert from "node:assert/strict";
import { it } from "node:test";
import { connect, ID, opcua, operand, variant } from "../support/ua-client.mjs";
import { waitFor } from "../support/wait.mjs";
import { like, METHOD } from "./plant.mjs";

const PUMP = "/Plant:Pump:Trip";
const REEL = "/Plant:Reel:Inspect";
const ms = (value) => variant("Double", value);
const option = (index) => variant("Int32", index);

export function methods(plant) {
  let trip;

  it("gives the codes of Tables 14, 28 and 31", async () => {
    trip = await plant.change("Pump", true);
    const unknown = { ...trip, EventId: Buffer.from("unknown") };
    const onShelving = { ...trip, ConditionId: plant.node(`${PUMP}:ShelvingState`) };
    for (const [method, type, invalid] of [
      ["AddComment", "i=2782", "BadNodeIdInvalid"],
      ["Acknowledge", "i=2881", "BadNodeIdInvalid"],
      ["Confirm", "i=2881", "BadNodeIdUnknown"],
    ]) {
      assert.equal(await plant.remark(method, unknown), "BadEventIdUnknown");
      assert.equal(await plant.remark(method, onShelving), "BadMethodInvalid");
      assert.equal(await plant.remark(method, { ...trip, ConditionId: type }), invalid);
      assert.equal(await plant.remark(method, { ...trip, ConditionId: plant.node("x") }), invalid);
    }
    assert.equal(await plant.remark("Confirm", trip), "BadConditionBranchAlreadyConfirmed");
    assert.equal(await plant.remark("AddComment", trip, "Looking"), "Good");
    assert.deepEqual(
      ...like(await plant.next("Pump"), { Comment: "Looking", "AckedState/Id": false }),
    );
    assert.equal(await plant.remark("Acknowledge", trip), "Good");
    assert.equal(await plant.remark("Acknowledge", trip), "BadConditionBranchAlreadyAcked");
    const acked = await plant.next("Pump");
    assert.equal(await plant.remark("Confirm", acked), "Good");
    assert.equal(await plant.remark("Confirm", acked), "BadConditionBranchAlreadyConfirmed");
    assert.equal((await plant.next("Pump"))["ConfirmedState/Id"], true);
  });

  it("gives the codes of Tables 36, 39 and 41, on the condition or its ShelvingState", async () => {
    const state = async () => (await plant.next("Pump"))["ShelvingState/CurrentState/Id"];
    for (const object of [PUMP, `${PUMP}:ShelvingState`]) {
      assert.equal(await plant.call("Unshelve", object), "BadConditionNotShelved");
      assert.equal(
        await plant.call("TimedShelve", object, ms(60_001)),
        "BadShelvingTimeOutOfRange",
      );
      assert.equal(await plant.call("OneShotShelve", object), "Good");
      assert.equal(await state(), "ns=0;i=2933");
      assert.equal(await plant.call("OneShotShelve", object), "BadConditionAlreadyShelved");
      assert.equal(await plant.call("TimedShelve", object, ms(60_000)), "Good");
      assert.equal(await state(), "ns=0;i=2932");
      assert.equal(await plant.call("TimedShelve", object, ms(1)), "BadConditionAlreadyShelved");
      const left = () => plant.value(`${PUMP}:ShelvingState/UnshelveTime`);
      const first = await left();
      await waitFor("UnshelveTime to fall", async () => (await left()) < first);
      assert.equal(await plant.call("Unshelve", object), "Good");
      assert.equal(await state(), "ns=0;i=2930");
    }
  });

  it("gives a filter the NodeId of ShelvingState, to shelve on", async () => {
    const nodeOf = (path) => Object.assign(operand(path), { attributeId: 1 });
    const selectClauses = [operand("ConditionId"), nodeOf("ShelvingState"), nodeOf("LimitState")];
    const subscription = await plant.client.subscribe();
    const item = await subscription.monitor(
      { nodeId: ID.Server, attributeId: 12 },
      { queueSize: 1000, filter: new opcua.EventFilter({ selectClauses }) },
      opcua.TimestampsToReturn.Neither,
    );
    const events = [];
    item.on("changed", (fields) => events.push(fields.map(({ value }) => value)));
    const id = variant("UInt32", subscription.subscriptionId);
    await plant.client.call(ID.ConditionType, ID.ConditionRefresh, [id]);
    const [, shelving, limit] = await waitFor("the pump", () =>
      events.find(([condition]) => `${condition}` === plant.node(PUMP)),
    );
    await subscription.terminate();
    assert.deepEqual([`${shelving}`, limit], [plant.node(`${PUMP}:ShelvingState`), null]);
    for (const method of [METHOD.OneShotShelve, METHOD.Unshelve]) {
      assert.equal(await plant.client.call(shelving, method), "Good");
      await plant.next("Pump");
    }
  });

  it("unshelves when the time is up, and suppresses by another tag", async () => {
    assert.equal(await plant.call("TimedShelve", PUMP, ms(50)), "Good");
    assert.deepEqual(
      ...like(await plant.next("Pump"), {
        SuppressedOrShelved: true,
        "ShelvingState/UnshelveTime": 50,
      }),
    );
    assert.equal((await plant.next("Pump")).SuppressedOrShelved, false);
    for (const idle of [true, false]) {
      const event = await plant.change("Idle", idle, "Pump");
      assert.deepEqual(...like(event, { SuppressedOrShelved: idle, "SuppressedState/Id": idle }));
    }
  });

  it("gives the codes of Tables 9 and 11, and Bad_ConditionDisabled", async () => {
    assert.equal(await plant.call("Enable", PUMP), "BadConditionAlreadyEnabled");
    assert.equal(await plant.call("Disable", PUMP), "Good");
    assert.deepEqual(
      ...like(await plant.next("Pump"), {
        "EnabledState/Id": false,
        Retain: false,
        Quality: "BadConditionDisabled",
        "ActiveState/Id": null,
      }),
    );
    assert.equal(await plant.call("Disable", PUMP), "BadConditionAlreadyDisabled");
    assert.equal(await plant.remark("Acknowledge", trip), "BadConditionDisabled");
    const statusOf = async (name) =>
      (await plant.client.read(plant.node(`${PUMP}:${name}`))).statusCode.name;
    for (const name of [
      "EventId",
      "EventType",
      "SourceNode",
      "SourceName",
      "Time",
      "EnabledState",
    ]) {
      assert.equal(await statusOf(name), "Good");
    }
    assert.equal(await statusOf("ActiveState/Id"), "BadConditionDisabled");
    assert.equal(await plant.call("Enable", PUMP), "Good");
    assert.deepEqual(...like(await plant.next("Pump"), { "ActiveState/Id": true, Retain: true }));
  });

  it("asks in a dialog, gives the codes of Table 24, and writes the answer", async () => {
    assert.equal(await plant.call("Respond", REEL, option(0)), "BadDialogNotActive");
    assert.deepEqual(
      ...like(await plant.change("Ask", true, "Reel"), {
        EventType: "ns=0;i=2830",
        Prompt: "Is the roll good?",
        "DialogState/Id": true,
        OkResponse: 0,
        CancelResponse: 1,
        LastResponse: -1,
      }),
    );
    assert.equal(await plant.call("Respond", REEL, option(3)), "BadDialogResponseInvalid");
    assert.equal(await plant.call("Respond", REEL, option(2)), "BadTypeMismatch");
    assert.equal(await plant.call("Respond", PUMP, option(0)), "BadMethodInvalid");
    assert.equal(await plant.call("Respond", REEL, option(1)), "Good");
    assert.deepEqual(
      ...like(await plant.next("Reel"), {
        "DialogState/Id": false,
        LastResponse: 1,
        Retain: false,
      }),
    );
    const answer = ({ addressSpace }) =>
      addressSpace.findNode("ns=2;s=Answer").readValue().value.value;
    assert.equal(await plant.plc.run(answer), 2);
  });

  it("has raised an audit event for each method, whether it worked or not", async () => {
    await plant.watch.refresh();
    for (const [method, type] of Object.entries({
      Enable: 2803,
      Disable: 2803,
      AddComment: 2829,
      Respond: 8927,
      Acknowledge: 8944,
      Confirm: 8961,
      TimedShelve: 11093,
      OneShotShelve: 11093,
      Unshelve: 11093,
    })) {
      const object = plant.node(method === "Respond" ? REEL : PUMP);
      const audits = plant.watch.events.filter(
        (event) => event.SourceName === `Method/${method}` && event.SourceNode === object,
      );
      assert.deepEqual(
        new Set(audits.map((audit) => audit.Status)),
        new Set([true, false]),
        method,
      );
      assert.deepEqual(
        ...like(audits[0], { EventType: `ns=0;i=${type}`, MethodId: `ns=0;${METHOD[method]}` }),
      );
    }
  });

  it("has put each method's arguments into its audit event", () => {
    const succeeded = (method) =>
      plant.watch.events.findLast(
        (event) => event.SourceName === `Method/${method}` && event.Status,
      );
    for (const method of ["AddComment", "Acknowledge", "Confirm"]) {
      const { ConditionEventId } = succeeded(method);
      assert.ok(
        plant.watch.events.some(
          (event) => event.ConditionId && event.EventId.equals(ConditionEventId),
        ),
        method,
      );
    }
    assert.equal(succeeded("Respond").SelectedResponse, 1);
    assert.ok(succeeded("TimedShelve").ShelvingTime > 0);
  });

  it("lets exactly one of two sessions acknowledge the same event", async () => {
    const other = await connect(plant.bridge.url);
    const [event] = (await plant.watch.refresh()).filter((each) => each.SourceName === "Tank2");
    const results = await Promise.all([other.acknowledge(event), plant.client.acknowledge(event)]);
    assert.deepEqual(results.sort(), ["BadConditionBranchAlreadyAcked", "Good"]);
    await other.close();
  });

  it("refuses a second refresh while one is in progress", async () => {
    const call = {
      objectId: ID.ConditionType,
      methodId: ID.ConditionRefresh,
      inputArguments: [variant("UInt32", plant.watch.subscription.subscriptionId)],
    };
    const results = await plant.client.session.call([call, call]);
    assert.deepEqual(
      results.map((each) => each.statusCode.name),
      ["Good", "BadRefreshInProgress"],
    );
    await plant.watch.until((event) => event.EventType === ID.RefreshEnd);
  });
}
