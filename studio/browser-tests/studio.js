// Starts the program on a copy of a model, and works its page with a real mouse and keyboard.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  copyFileSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const PLATE = readFileSync(here("../tests/plate.toml"), "utf8");
export const PERFORATED = readFileSync(here("../tests/perforated.toml"), "utf8");
export const PROGRAM = process.env.CELLFORM ?? here("../../target/release/cellform");

/** A window, in which each studio gets a tab. Closing its `browser()` ends all. */
export async function launch(options = {}) {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  // Without a graphics card, WebGL runs in software. The rest of the page is far cheaper to draw without it.
  const args = [
    "--enable-unsafe-swiftshader",
    "--use-angle=swiftshader",
    "--disable-gpu-compositing",
    "--disable-gpu-rasterization",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
  ];
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
    args,
    ignoreDefaultArgs: process.env.SHOTS ? ["--hide-scrollbars"] : [],
  });
  const deviceScaleFactor = process.env.SHOTS ? 1 : 0.5;
  const window = await browser.newContext({
    viewport: { width: 1200, height: 720 },
    deviceScaleFactor,
    hasTouch: true,
    ...options,
  });
  // A toast stays until the next one, so that a slow test can still read it.
  await window.addInitScript(() => {
    const later = setTimeout;
    globalThis.setTimeout = (action, delay = 0) => (delay < 4000 ? later(action, delay) : 0);
  });
  // It would close with its last tab.
  await window.newPage();
  return window;
}

export class Studio {
  /** What the page has thrown or logged as an error, and any address that it asked for beyond its own. */
  faults = [];

  static async open(window, { text = PLATE, name = "plate.toml", copies = {}, opens } = {}) {
    const studio = new Studio();
    studio.folder = mkdtempSync(join(tmpdir(), "studio-"));
    studio.file = join(studio.folder, name);
    studio.write(text);
    for (const [other, path] of Object.entries(copies)) copyFileSync(path, join(studio.folder, other));
    studio.opens = opens ?? name;
    try {
      const url = await studio.start();
      const page = await window.newPage();
      studio.page = page;
      page.setDefaultTimeout(Number(process.env.PATIENCE ?? 120) * 1000);
      page.on("pageerror", (error) => studio.faults.push(error.stack));
      page.on("console", (message) => message.type() === "error" && studio.faults.push(message.text()));
      page.on(
        "request",
        (request) => request.url().startsWith(new URL("/", url)) || studio.faults.push(request.url()),
      );
      await page.goto(url);
      await page.locator("[data-feature]").first().waitFor();
      await studio.settle();
    } catch (error) {
      await studio.close();
      throw error;
    }
    return studio;
  }

  /** Starts the program, and gives its address. */
  async start() {
    const options = { cwd: this.folder, stdio: ["ignore", "pipe", "pipe"] };
    this.server = spawn(PROGRAM, ["studio", this.opens, "--no-open", "--json"], options);
    const { url, error } = JSON.parse(await once(createInterface(this.server.stdout), "line"));
    assert.ok(url, error?.message);
    return url;
  }

  async close() {
    await this.page?.close();
    this.server.kill("SIGKILL");
    rmSync(this.folder, { recursive: true });
    assert.deepEqual(this.faults, []);
  }

  read = () => readFileSync(this.file, "utf8");
  text = (selector) => this.page.locator(selector).innerText();
  shows = (selector) => this.page.locator(selector).isVisible();
  field = (number) => this.page.locator(`[data-number="${number}"]`).first();
  value = async (number) => Number(await this.field(number).inputValue());

  /** All at once, so that the server never sees half a file. */
  write(text) {
    writeFileSync(`${this.file}.new`, text);
    renameSync(`${this.file}.new`, this.file);
  }

  /** Lifts the time limits of tracks and repairs, which a busy machine would reach. */
  async bePatient() {
    await this.page.route("**/api", (route) =>
      route.continue({ postData: { ...route.request().postDataJSON(), seconds: 600 } }),
    );
  }

  /** Waits for something that the page does in its own time. The test's time limit ends the wait. */
  async until(holds) {
    while (!(await holds())) await this.page.waitForTimeout(50);
    await this.settle();
  }

  /** Waits until every command is answered and drawn. */
  async settle() {
    await this.page.evaluate(async () => {
      const { store } = await import("./store.js");
      const isHeld = () => store.dragging && !document.querySelector(":active");
      do await new Promise((resolve) => setTimeout(resolve, 10));
      while (
        store.waiting.length > 0 ||
        isHeld() ||
        store.frame?.unchecked ||
        document.querySelector("[data-stale]")
      );
    });
  }

  async click(selector) {
    await this.page.click(selector);
    await this.settle();
  }

  async press(key) {
    await this.page.keyboard.press(key);
    await this.settle();
  }

  async type(number, text) {
    await this.field(number).fill(text);
    await this.press("Enter");
  }

  select = (feature) => this.click(`[data-feature="${feature}"]`);

  /** Adds the first class that a search finds, where a point of the model is. */
  async add(search, point) {
    await this.click("#add");
    await this.page.keyboard.type(search);
    await this.press("Enter");
    await this.clickAt(point);
  }

  /** Adds one like the selected feature. */
  async addAnother(point) {
    await this.click("#another");
    await this.clickAt(point);
  }

  /** What the page knows under a key. */
  known = (key) => this.page.evaluate(async (key) => (await import("./store.js")).store[key], key);
  volume = () => this.page.evaluate(async () => (await import("./store.js")).store.frame.volume);

  async saved() {
    await this.press("Control+s");
    return this.read();
  }

  /** Keeps a picture of the window, if `SHOTS` names a folder for it. */
  async shot(name) {
    if (process.env.SHOTS) await this.page.screenshot({ path: join(process.env.SHOTS, `${name}.png`) });
  }

  /** Where a point of the model is in the window. */
  pixel(point) {
    return this.page.evaluate(async (point) => {
      const [x, y] = (await import("./view/camera.js")).project(point);
      const { left, top } = document.getElementById("surface").getBoundingClientRect();
      return [left + x, top + y];
    }, point);
  }

  async clickAt(point) {
    await this.page.mouse.click(...(await this.pixel(point)));
    await this.settle();
  }

  knob(name) {
    return this.page.evaluate((name) => {
      const { x, y, width, height } = document
        .querySelector(`[data-name="${name}"] .reach`)
        .getBoundingClientRect();
      return [x + width / 2, y + height / 2];
    }, name);
  }

  /** Presses on a handle. The result moves the pointer from there, by pixels or by a vector of the model. */
  async grab(name) {
    const { mouse } = this.page;
    const [x, y] = await this.knob(name);
    await mouse.move(x, y);
    await mouse.down();
    const byPixels = async (dx, dy) => {
      await mouse.move(x + dx, y + dy, { steps: 2 });
      await this.settle();
    };
    const by = async (vector) => {
      const [from, to] = [await this.pixel([0, 0, 0]), await this.pixel(vector)];
      await byPixels(to[0] - from[0], to[1] - from[1]);
    };
    return { by, byPixels };
  }

  async release() {
    await this.page.mouse.up();
    await this.page.waitForSelector("body:not([data-busy])");
    await this.settle();
  }

  /** The features that are drawn as changed. */
  ghosts() {
    return this.page.evaluate(async () => {
      const { frame } = (await import("./store.js")).store;
      return (await import("./copies.js")).changedFeatures(frame.ghosts);
    });
  }

  /** The red, green and blue that WebGL has drawn where a point of the model is. */
  async colourAt(point) {
    return this.page.evaluate(
      async ([x, y]) => {
        const { look, store } = await import("./store.js");
        // The picture can be read only in the frame that draws it, so a new one is asked for.
        look({ frame: { ...store.frame } });
        await new Promise(requestAnimationFrame);
        const canvas = document.getElementById("picture");
        const [gl, box, colour] = [
          canvas.getContext("webgl2"),
          canvas.getBoundingClientRect(),
          new Uint8Array(4),
        ];
        const [across, up] = [x - box.left, box.bottom - y].map((length) => length * devicePixelRatio);
        gl.readPixels(across, up, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, colour);
        return [...colour.slice(0, 3)];
      },
      await this.pixel(point),
    );
  }
}
