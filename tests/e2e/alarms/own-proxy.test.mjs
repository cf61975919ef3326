// The manual's how-to for giving the alarm server's alarms to Classic clients, with security on.
import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import opcua from "node-opcua";
import { startBridge, stopBridge } from "../support/bridge.mjs";
import { ROOT, run, start, tempFolder } from "../support/programs.mjs";
import { startSimulation, uniqueProgId } from "../support/simulator.mjs";
import { connect } from "../support/ua-client.mjs";

const howTo = readFileSync(join(ROOT, "docs/how-to.md"), "utf8");
const blockIn = (heading, language) =>
  howTo
    .slice(howTo.indexOf(`## ${heading}`))
    .match(new RegExp(`\`\`\`${language}\n([^]*?) *\`\`\``))[1]
    .replace(/^ {3}/gm, "");

const progId = uniqueProgId("Own");
const classicUrl = `opcae://localhost/${progId}`;
const folder = tempFolder();
let simulator, bridge;

const opcbridge = (...words) => run("opcbridge", words, { cwd: folder });

async function startHowTo(serverKeys = "") {
  const text = blockIn("Give those alarms to Classic clients", "toml")
    .replace("opcda://localhost/Vendor.DA.1", simulator.url)
    .replace("Plant.Alarms", progId)
    .replace("[server]", `[server]\n${serverKeys}`);
  bridge = await startBridge((port) => text.replaceAll("4840", port), { folder });
}

async function tripArrives() {
  const watch = start("opcbridge", ["watch", classicUrl, "--refresh"]);
  await watch.waitForLine(/K401 +Trip +active/, { stream: "stdout" });
  await watch.stop();
}

before(async () => {
  simulator = await startSimulation("da");
  await simulator.do("set", { id: "Utilities.K401.PV", value: false });
  writeFileSync(join(folder, "alarms.csv"), blockIn("Raise alarms on tags", "csv"));
  await startHowTo();
});

after(async () => {
  await stopBridge(bridge);
  await simulator.exit();
});

test("a Classic client sees and acknowledges an alarm, with no user and nothing trusted", async () => {
  await tripArrives();
  const ack = await opcbridge("ack", classicUrl, "K401", "Trip");
  assert.equal(ack.code, 0, ack.stderr);
  await bridge.waitForLine(/signed in as opcbridge proxy \(Aes256/);
  const certificates = await opcbridge("cert", "list", "opcbridge.toml");
  assert.deepEqual(
    certificates.stdout.map((line) => line.split(" ")[0]),
    ["own"],
  );
  assert.ok(!readdirSync(join(folder, "state")).includes("users.txt"));
});

test("nobody else gets in: not with the bridge's own key, and not under the proxy's name", async () => {
  const read = ["read", bridge.url, "i=2258", "--config", "opcbridge.toml"];
  assert.equal((await opcbridge(...read)).code, 1);

  const secured = {
    securityMode: opcua.MessageSecurityMode.SignAndEncrypt,
    securityPolicy: opcua.SecurityPolicy.Basic256Sha256,
  };
  await assert.rejects(connect(bridge.url, secured));
  const rejected = (await opcbridge("cert", "list", "opcbridge.toml")).stdout.find((line) =>
    /^rejected.*opcbridge-tests|^rejected.*NodeOPCUA/.test(line),
  );
  await opcbridge("cert", "trust", "opcbridge.toml", rejected.split(/ +/)[1]);
  for (const password of ["x", "opcbridge proxy"]) {
    const user = { type: 1, userName: "opcbridge proxy", password };
    await assert.rejects(connect(bridge.url, { ...secured, user }), /BadUserAccessDenied/);
  }
  const words = ["user", "add", "opcbridge.toml", "opcbridge proxy"];
  assert.equal((await run("opcbridge", words, { cwd: folder, input: "x\n" })).code, 2);
});

test("check does not mistake the proxy for a stranger", async () => {
  const { stdout } = await opcbridge("check", "opcbridge.toml");
  assert.ok(stdout.includes(`ok    ${progId}: sign in to this bridge's own UA server`), stdout);
});

test("a proxy that release 1 made a viewer stays one", async () => {
  await stopBridge(bridge);
  await opcbridge("cert", "trust", "opcbridge.toml", "state/pki/own/certificate.der");
  await simulator.do("set", { id: "Plant.Tanks.LI301.PV", value: 85 });
  await startHowTo('anonymous = "viewer"');
  const watch = start("opcbridge", ["watch", classicUrl, "--refresh"]);
  await watch.waitForLine(/Tank1 +Level +active/, { stream: "stdout" });
  await watch.stop();
  const ack = await opcbridge("ack", classicUrl, "Tank1", "Level");
  assert.deepEqual([ack.code, /the server refused/.test(ack.stderr)], [1, true], ack.stderr);
  assert.match(bridge.log, /cannot acknowledge or write, because anonymous is "viewer"/);
  await bridge.waitForLine(/BadUserAccessDenied/);
});
