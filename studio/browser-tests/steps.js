// Times the steps of drags among a thousand holes, as the server answers them. It needs no browser.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { PERFORATED, PROGRAM } from "./studio.js";

const STEPS = 100;
/** What is dragged, its number, and how far each step takes it. */
const DRAGS = [
  ["one hole, beside the others", "port.position[1]", 1],
  ["one hole, through the others", "port.position[2]", 0.73],
  ["the diameter of all", "vent.diameter", 0.02],
  ["the place of all", "vent.position[2]", -0.05],
  ["the plate's thickness", "base.height", 0.1],
];

const folder = mkdtempSync(join(tmpdir(), "studio-"));
writeFileSync(join(folder, "plate.toml"), PERFORATED);
const server = spawn(PROGRAM, ["studio", "plate.toml", "--no-open", "--json"], { cwd: folder });
const { url } = JSON.parse(await once(createInterface(server.stdout), "line"));

async function ask(command) {
  const started = performance.now();
  const response = await fetch(`${url}api`, { method: "POST", body: JSON.stringify(command) });
  const body = Buffer.from(await response.arrayBuffer());
  const milliseconds = performance.now() - started;
  return { milliseconds, bytes: body.length, ...JSON.parse(body.subarray(4, 4 + body.readUint32LE(0))) };
}

/** The milliseconds that all the server's threads have worked, which a busy machine does not lengthen. Only Linux tells. */
function work() {
  const file = `/proc/${server.pid}/stat`;
  if (!existsSync(file)) return NaN;
  const [user, system] = readFileSync(file, "utf8").split(") ")[1].split(" ").slice(11).map(Number);
  return 10 * (user + system);
}

const kilobytes = (bytes) => Math.round(bytes / 1000);

async function cost(action) {
  const idle = work();
  const { milliseconds, bytes } = await action();
  return `${Math.round(milliseconds)} ms (CPU ${work() - idle}), ${kilobytes(bytes)} kB`;
}

const original = (await ask({ command: "show" })).original.revision;
const rows = {};
for (const [what, number, stride] of DRAGS) {
  for (const view of ["overlay", "result"]) {
    const selected = number.split(".")[0];
    const result = (await ask({ command: "show", view, selected, original })).frame.result?.revision;
    const step = (count, hurries) =>
      ask({
        command: "scrub",
        number,
        by: count * stride,
        step: 0,
        view,
        selected,
        result,
        hurries,
        copies: true,
      });
    const [steps, before] = [[], work()];
    for (let count = 1; count <= STEPS; count += 1) steps.push(await step(count, true));
    const worked = (work() - before) / STEPS;
    const times = steps.map(({ milliseconds }) => Number(milliseconds.toFixed(1))).sort((a, b) => a - b);
    const pause = steps.at(-1).frame.unchecked ? await cost(() => step(STEPS, false)) : "";
    const release = await cost(() => ask({ command: "release", view, selected, original, copies: true }));
    await ask({ command: "dismiss", original });
    rows[`${what}: ${view}`] = {
      "mean CPU ms": worked,
      "median ms": times[STEPS / 2],
      "95% ms": times[0.95 * STEPS - 1],
      "most ms": times.at(-1),
      "most kB": kilobytes(Math.max(...steps.map(({ bytes }) => bytes))),
      checked: steps.filter(({ frame }) => !frame.unchecked && !frame.problem).length,
      "at a pause": pause,
      "at the release": release,
    };
  }
}
console.table(rows);
server.kill("SIGKILL");
rmSync(folder, { recursive: true });
