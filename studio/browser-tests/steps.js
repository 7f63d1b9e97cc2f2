// Times the steps of a drag among a thousand holes, as the server answers them. It needs no browser.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { PERFORATED, PROGRAM } from "./studio.js";

const STEPS = 100;

const folder = mkdtempSync(join(tmpdir(), "studio-"));
writeFileSync(join(folder, "plate.toml"), PERFORATED);
const server = spawn(PROGRAM, ["studio", "plate.toml", "--no-open", "--json"], { cwd: folder });
const { url } = JSON.parse(await once(createInterface(server.stdout), "line"));

async function ask(command) {
  const started = performance.now();
  const response = await fetch(`${url}api`, {
    method: "POST",
    body: JSON.stringify({ selected: "port", ...command }),
  });
  const body = Buffer.from(await response.arrayBuffer());
  const milliseconds = performance.now() - started;
  return { milliseconds, bytes: body.length, ...JSON.parse(body.subarray(4, 4 + body.readUint32LE(0))) };
}

for (const view of ["overlay", "result"]) {
  const result = (await ask({ command: "show", view })).frame.result?.revision;
  const steps = [];
  for (let by = 1; by <= STEPS; by += 1) {
    steps.push(await ask({ command: "scrub", number: "port.position[1]", by, step: 1, view, result }));
  }
  const times = steps.map(({ milliseconds }) => milliseconds).sort((a, b) => a - b);
  const [median, most] = [times[STEPS / 2], times.at(-1)].map((time) => time.toFixed(1));
  console.log(
    `${view}: ${median} ms in the median, ${most} ms and ${Math.max(...steps.map(({ bytes }) => bytes))} bytes at most`,
  );
}
server.kill("SIGKILL");
rmSync(folder, { recursive: true });
