import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { scenario } from "./scenarios.js";
import { PLATE } from "./studio.js";

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

scenario("the view orbits, pans, zooms and fits, and the cells come apart", async (studio, page) => {
  const corners = async () => [await studio.pixel([0, 0, 20]), await studio.pixel([120, 80, 20])];
  const [fitted, { mouse }] = [await corners(), page];
  const stroke = async (button) => {
    await mouse.move(300, 600);
    await mouse.down({ button });
    await mouse.move(360, 580);
    await mouse.up({ button });
    await studio.settle();
    return corners();
  };
  const panned = await stroke("right");
  assert.ok(panned.every((corner, k) => distance(corner, [fitted[k][0] + 60, fitted[k][1] - 20]) < 0.01));
  await mouse.move(...panned[0].map(Math.round));
  await mouse.wheel(0, -300);
  await studio.until(async () => distance(...(await corners())) > 1.01 * distance(...panned));
  const zoomed = await corners();
  assert.ok(distance(zoomed[0], panned[0]) < 1 && distance(...zoomed) > 1.3 * distance(...panned));
  await studio.press("f");
  assert.deepEqual(await corners(), fitted);
  assert.ok(Math.abs(distance(...(await stroke("left"))) - distance(...fitted)) > 20);

  await studio.click("#view-cells");
  const cells = await page.locator(".cell").allInnerTexts();
  assert.equal(cells.length, 5);
  assert.ok(
    cells.some((cell) => /^base\s+pocket\s+empty, 7,570 mm³$/.test(cell)),
    cells.join("; "),
  );
  await studio.clickAt([110, 10, 20]);
  assert.match(await studio.text('.cell[aria-pressed="true"]'), /^base\s+material/);
});

scenario(
  "features and constraints are added and removed, and the result is exported",
  async (studio, page) => {
    await studio.click("#add");
    await page.keyboard.type("counterbored");
    await studio.press("Enter");
    await studio.clickAt([22, 56, 20]);
    assert.equal(await studio.text("#selection strong"), "counterbored_hole1");
    assert.equal(await studio.text("#verdict"), "Valid");
    await studio.press("Enter");
    assert.deepEqual(await studio.ghosts(), []);

    await studio.select("boss");
    await studio.click("#remove");
    assert.equal(await page.locator('[data-feature="boss"]').count(), 0);
    assert.equal(await studio.text("#pending-summary"), "1 removed");

    await page.fill("#new-constraint", "hole.diameter >= 12");
    await studio.press("Enter");
    assert.match(await studio.text("#constraints .fails"), /hole.diameter >= 12/);
    assert.match(await studio.text("#verdict"), /^Invalid/);
    await studio.click("#constraints button");
    assert.equal(await studio.text("#verdict"), "Valid");

    await studio.click("#export");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click('[data-format="step"]')]);
    const step = readFileSync(await download.path(), "utf8");
    assert.equal(download.suggestedFilename(), "plate.step");
    assert.ok(
      step.startsWith("ISO-10303-21;") && step.includes("counterbored_hole1") && !step.includes("boss"),
    );
    // The download's own address is the one request that is not to the server.
    studio.faults = studio.faults.filter((fault) => !fault.startsWith("blob:"));
  },
);

scenario("a change on disk is reloaded, asked about, or shown as an error", async (studio, page) => {
  const withDiameter = (diameter) => PLATE.replace("diameter = 10", `diameter = ${diameter}`);
  const showsDiameter = (value) => page.waitForSelector(`[data-number="hole.diameter"][value="${value}"]`);
  await studio.select("hole");
  studio.write(withDiameter(14));
  await showsDiameter(14);

  await studio.type("hole.diameter", "7");
  studio.write(withDiameter(16));
  await page.getByText("has changed on disk, and you have unsaved edits").waitFor();
  await studio.press("Control+s");
  assert.deepEqual([studio.read(), await studio.value("hole.diameter")], [withDiameter(16), 7]);
  await studio.click("text=Load the file");
  await showsDiameter(16);

  studio.write(withDiameter("= 3"));
  await page.getByText("plate.toml:17").waitFor();
  assert.match(await studio.text("#banner"), /This is the last good model/);
  assert.ok((await studio.colourAt([100, 20, 20]))[1] > 100);
  studio.write(withDiameter(9));
  await showsDiameter(9);
  assert.ok(!(await studio.shows("#banner")));
});

scenario("an interrupt warns of unsaved edits before it ends the program", async (studio, page) => {
  await studio.type("boss_x", "70");
  studio.server.kill("SIGINT");
  for await (const line of createInterface(studio.server.stderr)) if (/unsaved edits/.test(line)) break;
  await studio.select("hole");
  // A press that comes long after the warning gets another.
  studio.server.stderr.on("data", () => studio.server.kill("SIGINT")).resume();
  studio.server.kill("SIGINT");
  assert.deepEqual(await once(studio.server, "exit"), [0, null]);
  await page.getByText("The studio has stopped").waitFor();
  studio.faults = studio.faults.filter((fault) => !fault.includes("net::ERR_"));
});

const MARKUP = "<b id=marked>x";
const marked = `${PLATE}
[class.note]
extends = "boss"
description = "${MARKUP}"

[[constraint]]
name = "${MARKUP}"
rule = "hole.diameter < boss.diameter"
`;

scenario(
  "names and messages are shown as text",
  async (studio, page) => {
    assert.equal(await studio.text("#file"), `${MARKUP}.toml`);
    assert.equal(await studio.text("#constraints small"), MARKUP);
    await studio.click("#add");
    assert.equal(await studio.text('[data-class="note"] small'), MARKUP);
    await studio.press("Escape");
    studio.write(marked.replace('class = "pocket"', `class = "${MARKUP}"`));
    await page.locator("#banner .cause", { hasText: `\`${MARKUP}\`` }).waitFor();
    assert.equal(await page.locator("#marked").count(), 0);
  },
  { text: marked, name: `${MARKUP}.toml` },
);

scenario("a hole off the edge is one warning, which its advice can accept", async (studio, page) => {
  await studio.select("hole");
  await studio.type("hole.position[1]", "1");
  assert.equal(await studio.text("#verdict"), "Valid");
  assert.equal(await page.locator(".finding").count(), 1);
  assert.match(await studio.text('.finding[data-kind="break_out"]'), /warning[^]*breaks out through/);
  await studio.click(".advice button:has-text('accept it')");
  assert.equal(await page.locator(".finding").count(), 0);
});
