// The server object and the area browser of A&E 1.10, as a raw COM client sees the simulator.
import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import {
  ComObject,
  E_FAIL,
  E_INVALIDARG,
  E_NOINTERFACE,
  E_NOTIMPL,
  IID_IOPCEventSink,
  IID_IOPCShutdown,
  S_FALSE,
  S_OK,
  startProbe,
  subscribe,
} from "../support/probe.mjs";
import { startSimulator } from "../support/simulator.mjs";
import { waitFor } from "../support/wait.mjs";

const LIC101 = "Plant.Boilers.Boiler1.LIC101";
const IID_IOPCEventServer2 = "{71BBE88E-9564-4BCD-BCFC-71C558D94F2D}";
const IID_IOPCEventSubscriptionMgt2 = "{94C955DC-3684-4CCB-AFAB-F898CE19AAC3}";
const OPC_E_INVALIDBRANCHNAME = 0xc0040203;

let simulator, probe, server;
before(async () => {
  probe = startProbe();
  simulator = await startSimulator();
  server = await probe.connect(simulator.progId);
});
after(() => Promise.all([probe.kill(), simulator.exit()]));

const resultOf = async (command, fields, object = server) =>
  (await object.call(command, fields)).hr;

describe("IOPCCommon and the connection point", () => {
  test("the locale belongs to one server object", async () => {
    const other = await probe.connect(simulator.progId);
    assert.deepEqual((await other.call("QueryAvailableLocaleIDs")).locales, [0x800, 0x409]);
    assert.equal(await resultOf("SetLocaleID", { locale: 0x407 }, other), S_OK);
    assert.equal(await resultOf("SetLocaleID", { locale: 0x409 }, other), S_OK);
    assert.equal(await resultOf("SetLocaleID", { locale: 0x12345 }, other), E_INVALIDARG);
    assert.equal((await other.call("GetLocaleID")).locale, 0x409);
    assert.equal((await server.call("GetLocaleID")).locale, 0x800);
    await other.release();
  });

  test("GetErrorString knows OPC, COM and RPC codes", async () => {
    assert.match((await server.call("GetErrorString", { error: 0xc0040205 })).text, /refresh/);
    assert.match((await server.call("GetErrorString", { error: E_INVALIDARG })).text, /\w{4}/);
    assert.match((await server.call("GetErrorString", { error: 0x800706ba })).text, /RPC/);
    assert.deepEqual(await server.call("GetErrorString", { error: 0xc0041234 }), {
      hr: E_INVALIDARG,
      text: null,
    });
  });

  test("a client's name may be empty, short or foreign", async () => {
    const subscription = await subscribe(server);
    for (const name of ["", "x", "Leitwarte Süd 🏭"]) {
      assert.equal(await resultOf("SetClientName", { name }), S_OK);
      assert.equal((await simulator.do("subscriptions"))[0].client, name);
    }
    await subscription.close();
  });

  test("one shutdown sink can be connected, and hears the reason", async () => {
    assert.deepEqual((await server.call("EnumConnectionPoints")).iids, [IID_IOPCShutdown]);
    assert.equal(await resultOf("FindConnectionPoint", { iid: IID_IOPCEventSink }), 0x80040200);
    const sink = await server.adviseShutdown();
    assert.equal(await resultOf("Advise", { sink: sink.sink }, sink.point), 0x80040201);
    assert.equal(await resultOf("Unadvise", { cookie: sink.cookie + 1 }, sink.point), 0x80040200);
    await simulator.do("shutdown", { reason: "maintenance" });
    assert.equal((await sink.waitFor((all) => all[0])).reason, "maintenance");
    const wrongKind = await probe.do("ae.newSink");
    assert.equal(await resultOf("Advise", { sink: wrongKind }, sink.point), 0x80040202);
    assert.equal((await sink.unadvise()).hr, S_OK);
  });

  test("the class is in the A&E category", async () => {
    const category = "{58E13251-AC87-11D1-84D5-00608CB8A7E9}";
    assert.ok((await probe.do("classesOfCategory", { category })).includes("OpcBridge.Sim.AE"));
  });
});

describe("queries", () => {
  test("GetStatus gives UTC times, and no update time before the first event", async () => {
    const fresh = await probe.connect(simulator.progId);
    const status = await fresh.call("ae.GetStatus");
    assert.equal(status.state, 1);
    assert.equal(status.vendor, "opcbridge simulated plant");
    assert.equal(status.lastUpdateTime, null);
    assert.ok(Date.parse(status.startTime) <= Date.parse(status.currentTime));
    assert.ok(Math.abs(Date.parse(status.currentTime) - Date.now()) < 60_000);
    await fresh.release();
  });

  test("categories by type, and their attributes", async () => {
    assert.equal((await server.call("ae.QueryAvailableFilters")).mask, 31);
    assert.deepEqual(await server.call("ae.QueryEventCategories", { types: 2 }), {
      hr: S_OK,
      ids: [11, 12],
      names: ["Operator Process Change", "System Configuration"],
    });
    for (const types of [0, 8]) {
      const refused = { hr: E_INVALIDARG, ids: null, names: null };
      assert.deepEqual(await server.call("ae.QueryEventCategories", { types }), refused);
    }
    assert.deepEqual(await server.call("ae.QueryEventAttributes", { category: 22 }), {
      hr: S_OK,
      ids: [1, 2, 3],
      names: ["AREAS", "ACK COMMENT", "CV"],
      types: [0x2008, 8, 5],
    });
    assert.equal(await resultOf("ae.QueryEventAttributes", { category: 99 }), E_INVALIDARG);
  });

  test("conditions by category and source, and their sub-conditions", async () => {
    for (const [command, fields, names] of [
      ["ae.QueryConditionNames", { category: 21 }, ["HI", "HI_HI", "PVLEVEL"]],
      ["ae.QueryConditionNames", { category: 1 }, null],
      ["ae.QueryConditionNames", { category: 99 }, null],
      ["ae.QuerySubConditionNames", { condition: "DEVIATION" }, ["DV_HI", "DV_LO"]],
      ["ae.QuerySubConditionNames", { condition: "TRIP" }, ["TRIP"]],
      ["ae.QuerySubConditionNames", { condition: "" }, null],
      ["ae.QuerySourceConditions", { source: "Plant.Tanks.XV302" }, ["CFN", "COS"]],
      ["ae.QuerySourceConditions", { source: "XV302" }, null],
    ]) {
      assert.deepEqual(await server.call(command, fields), { hr: names ? 0 : E_INVALIDARG, names });
    }
  });

  test("TranslateToItemIDs leaves an attribute without an item empty", async () => {
    const alarm = { source: LIC101, category: 21, condition: "PVLEVEL", subCondition: "HI" };
    const items = await server.call("ae.TranslateToItemIDs", { ...alarm, attributes: [2, 3] });
    assert.deepEqual(items.itemIds, ["", `${LIC101}.PV`]);
    assert.deepEqual(items.nodes, ["", ""]);
    assert.equal(items.classes[0], "{00000000-0000-0000-0000-000000000000}");
    assert.notEqual(items.classes[1], items.classes[0]);
    assert.equal(await resultOf("ae.TranslateToItemIDs", alarm), E_INVALIDARG);
  });

  test("GetConditionState of an idle and of an active condition", async () => {
    const idle = { source: "Plant.Boilers.Boiler1.PIC102", condition: "DEVIATION" };
    assert.deepEqual(await server.call("ae.GetConditionState", { ...idle, attributes: [3, 77] }), {
      hr: S_OK,
      state: 5,
      subCondition: null,
      definition: null,
      severity: 1,
      description: null,
      quality: 0xc0,
      lastAckTime: null,
      subConditionLastActive: null,
      lastActive: null,
      lastInactive: null,
      acknowledger: null,
      comment: null,
      subConditions: ["DV_HI", "DV_LO"],
      definitions: ["PV - SP > 2", "SP - PV > 2"],
      severities: [400, 400],
      descriptions: ["Pressure above its setpoint", "Pressure below its setpoint"],
      attributes: [0, 0].map((vt) => ({ vt, value: null })),
      errors: [S_OK, E_FAIL],
    });
    const alarm = { source: LIC101, condition: "PVLEVEL", attributes: [3] };
    const active = await server.call("ae.GetConditionState", alarm);
    assert.deepEqual([active.state, active.subCondition, active.severity], [3, "HI", 600]);
    assert.deepEqual(active.attributes, [{ vt: 5, value: 83.5 }]);
    const unknown = { ...alarm, condition: "TRIP" };
    assert.deepEqual(await server.call("ae.GetConditionState", unknown), { hr: E_INVALIDARG });
  });
});

describe("commands", () => {
  test("AckCondition answers each entry, and tells every subscriber", async () => {
    const subscription = await subscribe(server, { attributes: { 23: [2] } });
    await simulator.raise("Utilities.K401", "TRIP", { time: "2026-03-01T10:00:00.1234567Z" });
    const [event] = await subscription.next();
    assert.equal(event.activeTime, "2026-03-01T10:00:00.1234567Z");
    const events = [
      { ...event, source: "Nowhere" },
      { ...event, cookie: event.cookie + 1 },
      { ...event, activeTime: "2026-03-01T10:00:00.1234566Z" },
      event,
      event,
    ];
    assert.deepEqual(await server.call("ae.AckCondition", { events, user: "op", comment: "ok" }), {
      hr: S_FALSE,
      errors: [E_INVALIDARG, E_INVALIDARG, 0xc0040204, S_OK, 0x00040200],
    });
    const [acked] = await subscription.next();
    assert.deepEqual([acked.state, acked.actor, acked.ackRequired], [7, "op", false]);
    assert.deepEqual(acked.attributes, [{ vt: 8, value: "ok" }]);
    assert.equal(acked.activeTime, event.activeTime);
    for (const call of [
      { events: [], user: "op" },
      { events: [event], user: "" },
    ]) {
      const refused = { hr: E_INVALIDARG, errors: null };
      assert.deepEqual(await server.call("ae.AckCondition", call), refused);
    }
    await subscription.close();
  });

  test("an area's enable state reaches the sources below it", async () => {
    const names = ["Plant.Tanks.LI301", "Nowhere"];
    const areas = { names: ["Plant", "Nowhere"] };
    const partly = { hr: S_FALSE, errors: [S_OK, E_INVALIDARG] };
    const states = async () => {
      const { enabled, effective, ...rest } = await server.call("ae.GetEnableStateBySource", {
        names,
      });
      assert.deepEqual(rest, partly);
      return [enabled[0], effective[0]];
    };
    assert.equal(await resultOf("ae.DisableConditionByArea", areas), E_INVALIDARG);
    assert.deepEqual(await states(), [1, 1]);
    assert.deepEqual(await server.call("ae.DisableConditionByArea2", areas), partly);
    assert.deepEqual(await states(), [1, 0]);
    assert.deepEqual((await server.call("ae.GetEnableStateByArea", areas)).enabled, [0, 0]);
    assert.deepEqual(await server.call("ae.DisableConditionBySource2", { names }), partly);
    assert.deepEqual(await server.call("ae.EnableConditionByArea2", areas), partly);
    assert.deepEqual(await states(), [0, 0]);
    assert.deepEqual(await server.call("ae.EnableConditionBySource2", { names }), partly);
    assert.deepEqual(await states(), [1, 1]);
    for (const [command, name, expected] of [
      ["ae.DisableConditionBySource", names[0], [0, 0]],
      ["ae.EnableConditionBySource", names[0], [1, 1]],
      ["ae.DisableConditionByArea", "Plant.Tanks", [1, 0]],
      ["ae.EnableConditionByArea", "Plant.Tanks", [1, 1]],
    ]) {
      assert.equal(await resultOf(command, { names: [name] }), S_OK);
      assert.deepEqual(await states(), expected);
    }
  });
});

describe("the area browser", () => {
  const list = async (browser, kind, pattern) =>
    (await browser.make("ae.BrowseOPCAreas", { kind, pattern })).readAll();
  const move = (browser, direction, name) =>
    resultOf("ae.ChangeBrowsePosition", { direction, name }, browser);

  test("moves up, down and to an area", async () => {
    const browser = await server.make("ae.CreateAreaBrowser");
    assert.deepEqual(await list(browser, 1), ["Plant", "Utilities"]);
    assert.equal(await move(browser, 1), E_FAIL);
    assert.equal(await move(browser, 2, "Boilers"), OPC_E_INVALIDBRANCHNAME);
    assert.equal(await move(browser, 3, "Boilers"), OPC_E_INVALIDBRANCHNAME);
    assert.equal(await move(browser, 4, "Plant"), E_INVALIDARG);
    assert.equal(await move(browser, 3, "Plant.Boilers.Boiler1"), S_OK);
    assert.equal(await move(browser, 2, "LIC101"), OPC_E_INVALIDBRANCHNAME);
    assert.deepEqual(await list(browser, 2, "[k-p]IC1##"), ["LIC101", "PIC102"]);
    const qualified = await browser.call("ae.GetQualifiedSourceName", { name: "LIC101" });
    assert.equal(qualified.name, LIC101);
    assert.equal(await move(browser, 1), S_OK);
    assert.deepEqual(await browser.call("ae.GetQualifiedAreaName", { name: "Boiler2" }), {
      hr: S_OK,
      name: "Plant.Boilers.Boiler2",
    });
    assert.equal(
      await resultOf("ae.GetQualifiedAreaName", { name: "Plant" }, browser),
      E_INVALIDARG,
    );
    assert.equal(await move(browser, 3, ""), S_OK);
    assert.equal(await move(browser, 2, "Utilities"), S_OK);
    assert.deepEqual(await list(browser, 2), ["K401", "PLC1"]);
    await browser.release();
  });

  test("gives S_FALSE and an empty enumerator for no match", async () => {
    const browser = await server.make("ae.CreateAreaBrowser");
    const { hr, object } = await browser.call("ae.BrowseOPCAreas", { kind: 1, pattern: "Plan" });
    assert.equal(hr, S_FALSE);
    assert.deepEqual(await new ComObject(probe, object).readAll(), []);
    await browser.release();
  });

  test("an enumerator skips, clones and resets, and stays where it was made", async () => {
    const browser = await server.make("ae.CreateAreaBrowser");
    const names = await browser.make("ae.BrowseOPCAreas", { kind: 1 });
    await move(browser, 2, "Plant");
    await browser.release();
    assert.equal(await resultOf("Skip", { count: 1 }, names), S_OK);
    assert.deepEqual(await (await names.make("Clone")).readAll(), ["Utilities"]);
    assert.equal(await resultOf("Skip", { count: 2 }, names), S_FALSE);
    await names.call("Reset");
    assert.deepEqual(await names.readAll(), ["Plant", "Utilities"]);
  });

  test("an unsupported interface gives no object, and nothing is left behind", async () => {
    for (const command of ["ae.CreateAreaBrowser", "ae.CreateEventSubscription"]) {
      const { hr, object } = await server.call(command, { iid: IID_IOPCShutdown });
      assert.deepEqual([hr, object], [E_NOINTERFACE, null]);
    }
    // The class factory and this file's server object.
    await waitFor("two objects", async () => (await simulator.do("clients")).objects === 2);
  });
});

test("the simulator can play an old and plain server", async (t) => {
  const old = await startSimulator({
    args: ["--ae-1.0", "--no-optional-methods", "--no-area-filter", "--delimiter", "\\"],
  });
  t.after(() => old.exit());
  const plain = await probe.connect(old.progId);
  const subscription = await subscribe(plain);
  assert.equal(await resultOf("QueryInterface", { iid: IID_IOPCEventServer2 }), S_OK);
  for (const [object, iid] of [
    [plain, IID_IOPCEventServer2],
    [subscription, IID_IOPCEventSubscriptionMgt2],
  ]) {
    assert.equal(await resultOf("QueryInterface", { iid }, object), E_NOINTERFACE);
  }
  assert.equal(await resultOf("ae.CreateAreaBrowser", {}, plain), E_NOTIMPL);
  assert.equal((await plain.call("ae.QueryAvailableFilters")).mask, 23);
  assert.equal(await resultOf("ae.SetFilter", { areas: ["Utilities"] }, subscription), S_FALSE);
  assert.equal((await subscription.call("ae.GetFilter")).areas, null);
  assert.equal((await subscription.standing())[0].source, "Plant\\Boilers\\Boiler1\\LIC101");
  await old.do("fail");
  assert.equal(await resultOf("ae.GetStatus", {}, plain), E_FAIL);
});
