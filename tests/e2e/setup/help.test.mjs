// What a new user types first.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { run } from "../support/programs.mjs";

async function printed(words, options) {
  const { code, stdout, stderr } = await run("opcbridge", words, options);
  assert.equal(code, 0, `${words}: ${stderr}`);
  return stdout.join("\n");
}

const commandsIn = (help) =>
  [...(help.split("Subcommands:")[1] ?? "").split(/\n\S/)[0].matchAll(/^ {2}([a-z]+) /gm)].map(
    (match) => match[1],
  );

test("help and /? print what --help prints", async () => {
  const native = { native: true };
  for (const command of [[], ["run"], ["cert"], ["user", "add"]]) {
    const help = await printed([...command, "--help"], native);
    assert.match(help, new RegExp(`Usage: opcbridge ${command.join(" ")}`));
    assert.equal(await printed(["help", ...command], native), help);
    assert.equal(await printed([...command, "/?"], native), help);
  }
  assert.match(await printed(["run", "plant.toml", "/?"], native), /Usage: opcbridge run/);
  const typo = await run("opcbridge", ["help", "wach"], native);
  assert.deepEqual([typo.code, /Did you mean 'watch'/.test(typo.stderr)], [2, true]);
});

test("/? is still a value that can be written", async () => {
  const words = ["write", "opc.tcp://127.0.0.1:1", "i=1", "/?"];
  const { code, stderr } = await run("opcbridge", words, { native: true });
  assert.deepEqual([code, /cannot reach/.test(stderr)], [1, true]);
});

test("the help of each command has an example of it", async () => {
  const waiting = commandsIn(await printed(["/?"])).map((name) => [name]);
  assert.ok(waiting.length >= 16, `${waiting}`);
  for (const command of waiting) {
    const help = await printed(["help", ...command]);
    assert.match(help, new RegExp(`Example:\\s+opcbridge ${command.join(" ")} \\S`));
    waiting.push(...commandsIn(help).map((name) => [...command, name]));
  }
  assert.ok(waiting.some((command) => command.join(" ") === "service install"));
});

test("the demo runs examples/demo.toml, which has all four bridges", async () => {
  const file = readFileSync(join(import.meta.dirname, "../../../examples/demo.toml"), "utf8");
  assert.equal(await printed(["demo", "--print-config"]), file.trim());
  for (const table of ["ae_wrapper", "da_wrapper", "ae_proxy", "da_proxy"]) {
    assert.ok(file.includes(`\n[[${table}]]\n`), table);
  }
});
