// browse, watch and ack for opcae://, and the simulator's own command line.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { run, start } from "../support/programs.mjs";
import { startSimulator, uniqueProgId } from "../support/simulator.mjs";
import { waitFor } from "../support/wait.mjs";

const LIC101 = "Plant.Boilers.Boiler1.LIC101";

let simulator;
before(async () => (simulator = await startSimulator()));
after(() => simulator.exit());

async function rows(...args) {
  const { code, stdout, stderr } = await run("opcbridge", [...args, "--json"]);
  assert.equal(code, 0, stderr);
  return stdout.map((line) => JSON.parse(line));
}

async function assertFails(args, exitCode, message, program = "opcbridge") {
  const { code, stderr } = await run(program, args);
  assert.match(stderr, message);
  assert.equal(code, exitCode);
}

test("browse lists areas, sources and a source's conditions", async () => {
  const ids = async (...id) => (await rows("browse", simulator.url, ...id)).map((row) => row.id);
  assert.deepEqual(await ids(), ["Plant", "Utilities"]);
  assert.deepEqual(await ids("Plant.Tanks"), ["Plant.Tanks.LI301", "Plant.Tanks.XV302"]);
  assert.deepEqual(await ids("Plant.Tanks.XV302"), ["CFN", "COS"]);
  await assertFails(["browse", simulator.url, "Nowhere"], 1, /no area or source 'Nowhere'/);
});

test("ack quotes the standing alarm's own key", async () => {
  const { cookie, activeTime } = await simulator.raise("Utilities.K401", "TRIP");
  const ack = ["ack", simulator.url, "Utilities.K401", "TRIP", "--comment", "geprüft"];
  assert.equal((await run("opcbridge", ack)).code, 0);
  const [got] = await simulator.do("acks");
  assert.deepEqual([got.cookie, got.activeTime, got.comment], [cookie, activeTime, "geprüft"]);
  assert.equal(got.result, 0);
  await assertFails(ack, 1, /acknowledged already/);
  await assertFails(["ack", simulator.url, LIC101, "TRIP"], 1, /no alarm 'TRIP' of/);
  await simulator.do("answerAcks", { result: 0x80070005 });
  await assertFails(["ack", simulator.url, LIC101, "PVLEVEL"], 1, /E_ACCESSDENIED/);
});

test("watch prints standing and live events, and outlasts a crash of the server", async (t) => {
  const first = await startSimulator();
  const watch = start("opcbridge", ["watch", first.url, "--refresh", "--json"]);
  t.after(() => watch.kill());
  const row = async (i) => JSON.parse(await waitFor(`row ${i}`, () => watch.stdout[i]));
  const { time, ...standing } = await row(0);
  assert.ok(Date.parse(time) > 0);
  assert.deepEqual(standing, {
    source: LIC101,
    condition: "PVLEVEL",
    severity: 600,
    message: "Level high",
    active: true,
    acked: false,
  });
  await first.do("emit", { source: "Utilities.PLC1", message: "two\nlines" });
  assert.equal((await row(1)).message, "two\nlines");

  await first.kill();
  await watch.waitForLine(/lost opcae:/);
  const second = await startSimulator({ progId: first.progId });
  t.after(() => second.exit());
  assert.equal((await row(2)).source, LIC101);
  assert.equal(await watch.stop(), 0);
  await second.waitForSubscriptions((all) => all.length === 0);
});

test("each fault is named", async () => {
  await assertFails(["browse", "opcae://localhost"], 2, /one host and one ProgID/);
  await assertFails(["read", simulator.url, "x"], 2, /no values/);
  await assertFails(["browse", "opcae://localhost/No.Such"], 1, /not registered on localhost/);
  await assertFails(["browse", simulator.url, "--user", "a"], 2, /for another host/);
  await simulator.do("hang");
  for (const command of ["browse", "watch"]) {
    await assertFails([command, simulator.url, "--timeout-ms", "500"], 1, /no answer within 500/);
  }
  await simulator.do("resume");
  await assertFails(["--quite"], 2, /no option '--quite'/, "opcbridge-sim");
  await assertFails(["--ae", simulator.progId], 1, /already serves/, "opcbridge-sim");
  await assert.rejects(simulator.do("raise", { source: 5 }), /raise: /);
});

test("COM launches a registered simulator with its options", async () => {
  const progId = uniqueProgId();
  const url = `opcae://localhost/${progId}`;
  const options = ["--ae", progId, "--quiet", "--delimiter", "\\"];
  assert.equal((await run("opcbridge-sim", ["-regserver", ...options])).code, 0);
  assert.equal((await rows("browse", url, "Utilities"))[0].id, "Utilities\\K401");
  assert.equal((await run("opcbridge-sim", ["/UnregServer", ...options])).code, 0);
  await assertFails(["browse", url], 1, /not registered/);
});
