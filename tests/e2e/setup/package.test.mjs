// The x64 zip, unpacked outside the checkout into a Wine prefix that has never seen opcbridge.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  existsSync,
  readFileSync,
  readdirSync,
  renameSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";
import { useNewPrefix } from "../support/prefix.mjs";
import { startProbe } from "../support/probe.mjs";
import { Program, ROOT, freePort, tempFolder, windowsPath } from "../support/programs.mjs";
import { clientCertificates, connect, opcua } from "../support/ua-client.mjs";
import { waitFor } from "../support/wait.mjs";

const folder = join(useNewPrefix(), "drive_c/Program Files/OPC Brücke");
const config = join(folder, "Anlage Süd.toml");
const configArgument = "C:\\Program Files\\OPC Brücke\\Anlage Süd.toml";

async function wine(file, args, input = "") {
  const program = new Program(process.env.WINE, [file, ...args]);
  program.child.stdin.end(input);
  const code = await program.exited;
  return { code, text: [...program.stdout, program.log].join("\n") };
}

const opcbridge = (args, input) => wine(join(folder, "opcbridge.exe"), args, input);

async function succeeds(running) {
  const { code, text } = await running;
  assert.equal(code, 0, text);
  return text;
}

let port;
before(async () => {
  const output = tempFolder();
  const zip = execFileSync(join(ROOT, "dev"), ["package", "--no-build", "--output", output, "x64"]);
  execFileSync("unzip", ["-q", zip.toString().trim(), "-d", output]);
  const unpacked = readdirSync(output).find((name) => !name.endsWith(".zip"));
  renameSync(join(output, unpacked), folder);
  port = await freePort();
  writeFileSync(
    config,
    `[server]\nlisten = "127.0.0.1:${port}"\n` +
      `[[ae_wrapper]]\nname = "Plant"\nserver = "opcae://localhost/OpcBridge.Sim.AE"\n` +
      `[[ae_proxy]]\nprog_id = "Plant.AE"\nserver = "opc.tcp://127.0.0.1:${await freePort()}"\n`,
  );
});

test("it holds licences and version information, and needs only Windows' own DLLs", () => {
  const licences = readdirSync(join(folder, "licences"));
  for (const name of [
    "open62541",
    "mbedtls",
    "sqlite3",
    "utf8proc",
    "cpp-httplib",
    "libspdlog",
    "libfmt",
  ]) {
    assert.ok(licences.includes(`${name}.txt`), name);
  }
  const system = /^(advapi32|bcrypt|iphlpapi|kernel32|msvcrt|ole32|oleaut32|rpcrt4|ws2_32)\.dll$/i;
  for (const file of ["opcbridge.exe", "opcbridge-sim.exe", "opcbridge-ps.dll"]) {
    const path = join(folder, file);
    const headers = execFileSync("x86_64-w64-mingw32-objdump", ["-p", path], {
      maxBuffer: 1 << 28,
    });
    const needed = [...headers.toString().matchAll(/DLL Name: (\S+)/g)].map((match) => match[1]);
    assert.ok(needed.length > 0 && needed.every((name) => system.test(name)), `${needed}`);
    assert.ok(readFileSync(path).includes(Buffer.from("ProductVersion", "utf16le")), file);
  }
});

test("missing marshalling DLLs are named, and registered on request", async () => {
  await succeeds(wine(join(folder, "opcbridge-sim.exe"), ["/RegServer", "--quiet"]));
  await succeeds(opcbridge(["unregister", "--stubs"]));
  const { code, text } = await opcbridge(["check", configArgument]);
  assert.match(text, /marshalling DLL \(proxy\/stub\) for IOPCEventServer is missing\n.*--stubs/);
  assert.equal(code, 1);
  assert.match(await succeeds(opcbridge(["register", "--stubs"])), /0 are left to other DLLs/);
});

test("the service delivers an alarm over an encrypted channel, and serves its proxy", async (t) => {
  const before = await succeeds(opcbridge(["cert", "list", configArgument]));
  await succeeds(opcbridge(["user", "add", configArgument, "shift-lead"], "correct horse 7\n"));
  assert.match(await succeeds(opcbridge(["service", "install", configArgument])), /running/);
  const settings = await succeeds(
    wine("reg", ["query", "HKLM\\System\\CurrentControlSet\\Services\\opcbridge"]),
  );
  assert.match(settings, /Start\s+REG_DWORD\s+0x2/);
  // The console and the service share one certificate, and below one trust list.
  assert.equal(await succeeds(opcbridge(["cert", "list", configArgument])), before);

  const secured = () =>
    connect(`opc.tcp://127.0.0.1:${port}`, {
      securityMode: opcua.MessageSecurityMode.SignAndEncrypt,
      securityPolicy: opcua.SecurityPolicy.Aes256_Sha256_RsaPss,
      user: { type: 1, userName: "shift-lead", password: "correct horse 7" },
    });
  await assert.rejects(secured());
  const ours = join(clientCertificates().rootDir, "own/certs/client_certificate.pem");
  await succeeds(opcbridge(["cert", "trust", configArgument, windowsPath(ours)]));
  const connection = await secured();
  t.after(() => connection.close());
  const watch = await connection.watchEvents();
  const alarm = await waitFor("the standing alarm", async () =>
    (await watch.refresh()).find((event) => event.ConditionName === "PVLEVEL"),
  );
  assert.match(alarm.SourceName, /LIC101/);
  await connection.close();

  const probe = startProbe();
  t.after(() => probe.kill());
  const shutdown = await (await probe.connect("Plant.AE")).adviseShutdown();
  await succeeds(opcbridge(["service", "remove"]));
  assert.equal((await shutdown.callbacks())[0].reason, "opcbridge is stopping");
  assert.match(readFileSync(join(folder, "state/logs/opcbridge.log"), "utf8"), /ready[^]*stopping/);
  await assert.rejects(probe.connect("Plant.AE"));
  assert.match((await opcbridge(["service", "remove"])).text, /there is no service opcbridge/);
});

test("COM starts the service for a client, and a failed start says why", async (t) => {
  const install = ["service", "install", configArgument, "--name", "second"];
  await succeeds(opcbridge([...install, "--no-start"]));
  const probe = startProbe();
  t.after(() => probe.kill());
  await (await probe.connect("Plant.AE")).release();

  // For an upgrade it stays stopped, although a client asks for it.
  await succeeds(opcbridge(["service", "stop", "--name", "second"]));
  await assert.rejects(probe.connect("Plant.AE"));
  await succeeds(opcbridge(install));

  appendFileSync(config, '[com]\nallow = ["no such group"]\n');
  assert.match((await opcbridge(install)).text, /knows no account or group 'no such group'/);
  await (await probe.connect("Plant.AE")).release();

  writeFileSync(config, `[log]\nfile = "opcbridge.exe/log"\n`);
  const { code, text } = await opcbridge(install);
  assert.match(text, /did not start: cannot write the log file/);
  assert.equal(code, 1);
  assert.ok(existsSync(`${config}.error`));
  assert.match((await opcbridge(["service", "remove", "--name", "RpcSs"])).text, /other software/);
});
