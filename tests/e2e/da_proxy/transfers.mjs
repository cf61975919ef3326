import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import {
  CONNECT_E_NOCONNECTION,
  DaServer,
  OPC_E_BADRIGHTS,
  OPC_E_BADTYPE,
  OPC_E_INVALIDHANDLE,
  r8,
  VT,
} from "../support/da-probe.mjs";
import { E_FAIL, E_INVALIDARG, S_FALSE, S_OK, startProbe } from "../support/probe.mjs";
import { item } from "./ua-plant.mjs";

const CACHE = 1;
const valuesOf = (samples) => samples.map((each) => each.value);

export default function transfers(rig) {
  test("IOPCSyncIO reads the cache or the device, and writes", async (t) => {
    const group = await rig.server.watch(t, [item("A"), item("Serial")]);
    const handles = [...group.handles, 999];
    assert.deepEqual(await group.call("da.Write", { handles, values: [r8(1), r8(1), r8(1)] }), {
      hr: S_FALSE,
      errors: [S_OK, OPC_E_BADRIGHTS, OPC_E_INVALIDHANDLE],
    });
    assert.equal(
      (await group.call("da.Write", { handles: [handles[0]], values: [{ vt: VT.EMPTY }] }))
        .errors[0],
      OPC_E_BADTYPE,
    );
    await group.shows(0, { value: 1 });
    await rig.plant.script({ requests: [] });
    const cached = await group.call("da.Read", { handles, source: CACHE });
    assert.deepEqual([cached.hr, ...valuesOf(cached.items)], [S_FALSE, 1, "B-1", null]);
    const readsOfA = () =>
      rig.plant.run(
        ({ state }) =>
          state.requests.filter((each) => each.nodesToRead?.[0].nodeId.value === "A").length,
      );
    await group.call("da.Read", { handles, maxAge: 600_000 });
    assert.equal(await readsOfA(), 0);
    await group.call("da.Read", { handles, maxAge: 0 });
    assert.equal(await readsOfA(), 1);

    await group.call("da.SetState", { active: false });
    await group.call("da.Write", { handles: [handles[0]], values: [r8(2)], vqt: true });
    assert.equal((await group.call("da.Read", { handles, source: CACHE })).items[0].quality, 0x1c);
    assert.equal((await group.call("da.Read", { handles })).items[0].value, 2);
    assert.deepEqual(await group.call("da.Read", { handles, source: 3 }), {
      hr: E_INVALIDARG,
      items: null,
    });
  });

  test("IOPCAsyncIO2 and 3 answer each call with one callback", async (t) => {
    const group = await rig.server.addGroup(t, { handle: 42 });
    const { handles } = await group.add(item("B"), item("Serial"));
    for (const command of ["da.Async.Read", "da.Refresh", "da.GetEnable"]) {
      assert.equal(
        (await group.call(command, { handles, transaction: 1 })).hr,
        CONNECT_E_NOCONNECTION,
      );
    }
    await group.listen();
    for (const [first, newer] of [
      [10, {}],
      [20, { vqt: true, maxAge: 0 }],
    ]) {
      await group.call("da.Async.Write", {
        handles,
        values: [r8(first), r8(0)],
        transaction: first,
        ...newer,
      });
      const written = await group.completion(first);
      assert.deepEqual(
        [written.kind, written.group, written.masterError, written.items],
        [
          "write",
          42,
          S_FALSE,
          [
            { handle: 0, error: S_OK },
            { handle: 1, error: OPC_E_BADRIGHTS },
          ],
        ],
      );
      const { errors } = await group.call("da.Async.Read", {
        handles: [999, handles[0]],
        transaction: first + 1,
        ...newer,
      });
      const read = await group.completion(first + 1);
      assert.deepEqual(
        [errors, read.kind, read.masterQuality, valuesOf(read.items)],
        [[OPC_E_INVALIDHANDLE, S_OK], "read", S_OK, [first]],
      );
      const { cancelId } = await group.call("da.Refresh", { transaction: first + 2, ...newer });
      const refreshed = await group.completion(first + 2);
      assert.deepEqual(
        [refreshed.kind, valuesOf(refreshed.items).sort()],
        ["change", [first, "B-1"]],
      );
      assert.equal((await group.call("da.Cancel2", { cancelId })).hr, E_FAIL);
    }
    await group.call("da.SetEnable", { enabled: false });
    assert.equal((await group.call("da.GetEnable")).enabled, false);
  });

  test("a value never steps back after a refresh from the device", async (t) => {
    const group = await rig.server.watch(t, [item("B")], { rate: 1000 });
    const cached = [];
    for (let number = 101; number <= 106; ++number) {
      await group.call("da.Write", { handles: group.handles, values: [r8(number)] });
      await group.call("da.Refresh", { transaction: number, vqt: true, maxAge: 0 });
      await group.completion(number);
      // The subscription's samples lag behind these writes, which is the case in question.
      for (const end = performance.now() + 700; performance.now() < end; await pause(50)) {
        const { items } = await group.call("da.Read", { handles: group.handles, source: CACHE });
        cached.push(items[0].value);
      }
    }
    const heard = valuesOf(await group.samples(0)).filter((value) => value > 100);
    for (const values of [cached, heard]) {
      assert.deepEqual(
        values,
        values.toSorted((a, b) => a - b),
      );
      assert.equal(values.at(-1), 106);
    }
  });

  test("a read that waits for the server can be cancelled", async (t) => {
    const group = await rig.server.watch(t, [item("Level")]);
    rig.plant.freeze();
    const { cancelId } = await group.call("da.Async.Read", {
      handles: group.handles,
      transaction: 5,
    });
    const { hr } = await group.call("da.Cancel2", { cancelId });
    rig.plant.thaw();
    assert.deepEqual([hr, (await group.completion(5)).kind], [S_OK, "cancel"]);
  });

  test("a keep-alive is a data change without items", async (t) => {
    const group = await (await rig.server.addGroup(t)).listen();
    assert.deepEqual(await group.call("da.SetKeepAlive", { time: 50 }), { hr: S_OK, time: 50 });
    assert.equal((await group.call("da.GetKeepAlive")).time, 50);
    const [first] = await group.sink.waitFor((all) => all.length >= 2 && all);
    assert.deepEqual([first.kind, first.transaction, first.items], ["change", 0, []]);
  });

  test("a deadband of 10 % holds back the analog item alone", async (t) => {
    await rig.plant.set("Analog", 50);
    const group = await rig.server.watch(t, ["Analog", "Text", "Flag"].map(item), { deadband: 10 });
    await Promise.all([0, 1, 2].map((handle) => group.shows(handle, { quality: 0xc0 })));
    await rig.plant.set("Analog", 55);
    for (const [text, flag] of [
      ["a", true],
      ["b", false],
    ]) {
      await rig.plant.set("Text", text);
      await rig.plant.set("Flag", flag);
      await group.shows(1, { value: text });
      await group.shows(2, { value: flag });
    }
    await rig.plant.set("Analog", 61);
    await group.shows(0, { value: 61 });
    await rig.plant.set("Analog", 61, "BadSensorFailure");
    await group.shows(0, { quality: 0x10 });
    assert.deepEqual(valuesOf(await group.samples(0)), [50, 61, 61]);
    assert.equal((await group.sink.callbacks()).at(-1).masterQuality, S_FALSE);
  });

  test("an item that is activated again reports again", async (t) => {
    const group = await rig.server.watch(t, [item("Level")]);
    await group.shows(0, { value: 9 });
    for (const active of [false, true])
      await group.call("da.SetActiveState", { handles: group.handles, active });
    await group.sink.waitFor((all) => all.length === 2);
    assert.deepEqual(valuesOf(await group.samples(0)), [9, 9]);
  });

  test("a client that hangs in its callback slows no other, and catches up", async (t) => {
    const probe = startProbe({ sta: true });
    t.after(() => probe.kill());
    const hung = await (await DaServer.connect(probe, rig.progId)).watch(null, [item("A")]);
    const lively = await rig.server.watch(t, [item("A")]);
    await hung.sink.do("hang");
    for (let value = 100; value <= 105; value++) {
      await rig.plant.set("A", value);
      await lively.shows(0, { value });
    }
    await hung.sink.do("resume");
    await hung.shows(0, { value: 105 });
  });
}
