// Seeing inside, measuring, and moving about.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { scenario } from "./scenarios.js";
import { PLATE, here } from "./studio.js";

const isCap = ([red, green, blue]) => red > 1.1 * green && green > 1.3 * blue;
const isRed = ([red, green, blue]) => red > 1.4 * green && red > 1.3 * blue;
const camera = (page) => page.evaluate(async () => (await import("./view/camera.js")).camera);

scenario("a section is capped, and glass shows what is inside", async (studio, page) => {
  await studio.press("1");
  await studio.click("#section");
  await page.fill("#section-at", "54");
  await studio.press("Enter");
  const seen = [];
  for (const point of [
    [30, 54, 10],
    [80, 54, 6],
    [60, 54, 6],
    [80, 54, 16],
    [55, 54, 25],
  ])
    seen.push(isCap(await studio.colourAt(point)));
  assert.deepEqual(seen, [true, true, false, false, false]);
  await studio.clickAt([30, 54, 10]);
  assert.equal(await studio.known("selected"), null);
  await studio.clickAt([60, 54, 6]);
  assert.equal(await studio.known("selected"), "drain");
  await studio.press("0");
  await studio.shot("section");

  await studio.press("s");
  await studio.press("1");
  await studio.click("#see-through");
  await studio.clickAt([20, 0, 10]);
  assert.equal(await studio.known("selected"), "hole");
  assert.ok((await studio.colourAt([105, 0, 10]))[1] < 110);
  await studio.press("0");
  await studio.shot("glass");
});

scenario("faces, edges, points and mass are measured, and a thin wall is drawn", async (studio, page) => {
  const size = (label) => studio.text(`[data-size="${label}"]`);
  await studio.click("#tool-measure");
  const volume = 192_000 + Math.PI * (640 - 500 - 108) - 8 * (960 - 16 * (4 - Math.PI));
  assert.ok(Math.abs(parseFloat(await size("mass")) - volume * 0.00785) < 1e-3);
  await studio.clickAt([59, 13.07, 25]);
  assert.equal(await size("diameter"), "16 mm");
  await studio.clickAt([70, 66, 16]);
  assert.equal(await size("distance"), "38 mm");

  await studio.clickAt([120, 0, 20]);
  assert.deepEqual([await size("x"), await size("z")], ["120 mm", "20 mm"]);
  await studio.clickAt([20, 15, 20]);
  assert.equal(await size("distance"), `${Number((Math.hypot(100, 20) - 5).toFixed(4))} mm`);
  await studio.shot("measure");
  await studio.clickAt([90, 0, 20]);
  assert.equal(await size("length"), "120 mm");
  await studio.clickAt([120, 40, 10]);
  assert.deepEqual([await size("distance"), await size("angle")], ["0 mm", "90 °"]);
  await studio.press("Escape");

  await page.fill("#new-constraint", "min_wall = 12.5");
  await studio.press("Enter");
  const wall = page.locator("#dimensions .wall", { hasText: "12 mm" });
  const { x, y } = await wall.locator("circle").first().boundingBox();
  const [{ span }] = (
    await page.evaluate(async () => (await import("./store.js")).store.frame.findings.map(({ wall }) => wall))
  ).filter((wall) => Math.abs(wall?.thickness - 12) < 1e-6);
  assert.deepEqual(span.map((end) => Math.round(end[2])).sort(), [0, 12]);
  const [ex, ey] = await studio.pixel(span[0]);
  assert.ok(Math.hypot(x - ex, y - ey) < 6);
  await studio.shot("wall");
});

scenario(
  "the view has six sides, zooms to a selection or by a pinch, and stays smooth",
  async (studio, page) => {
    const sides = [
      ["front", 1, -1],
      ["back", 1, 1],
      ["right", 0, 1],
      ["left", 0, -1],
      ["top", 2, 1],
      ["bottom", 2, -1],
    ];
    for (const [side, axis, sign] of sides) {
      await page.click(`#from-${side}`);
      const { back } = await page.evaluate(async () => (await import("./view/camera.js")).axes());
      assert.equal(Math.round(back[axis]), sign, side);
    }
    await studio.press("0");
    for (const key of ["ArrowDown", "ArrowDown", "ArrowDown", "ArrowUp"]) await studio.press(key);
    assert.equal(await studio.known("selected"), "hole");

    /** The greatest gap between the rim of the hole and the lines that are drawn for it, in pixels. */
    const gap = () =>
      page.evaluate(async () => {
        const off = ([x, y]) => Math.hypot(x - 20, y - 20);
        const paths = (await import("./view/picking.js")).edgePaths();
        const rim = paths.find((path) => path.every((point) => Math.abs(off(point) - 5) < 1e-3));
        const gaps = rim.slice(1).map(([x, y], k) => 5 - off([(x + rim[k][0]) / 2, (y + rim[k][1]) / 2]));
        return Math.max(...gaps) * (await import("./view/camera.js")).camera.zoom;
      });
    const whole = await camera(page);
    const coarse = (await gap()) / whole.zoom;
    await studio.press("z");
    assert.deepEqual((await camera(page)).target.map(Math.round), [20, 20, 10]);
    await studio.press("Escape");

    const touch = await page.context().newCDPSession(page);
    const fingers = (type, gap) =>
      touch.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: gap ? [-gap, gap].map((dx, id) => ({ x: 560 + dx, y: 400, id })) : [],
      });
    const before = await camera(page);
    await fingers("touchStart", 30);
    await fingers("touchMove", 150);
    await studio.until(async () => (await camera(page)).zoom > 4.9 * before.zoom);
    await fingers("touchEnd");
    await studio.settle();
    const after = await camera(page);
    assert.ok(
      before.zoom > 2 * whole.zoom &&
        Math.abs(after.zoom / before.zoom - 5) < 0.1 &&
        after.azimuth === before.azimuth,
    );
    assert.ok(coarse * after.zoom > 2);
    await studio.until(async () => (await gap()) <= 1);

    await studio.press("?");
    assert.match(await studio.text("#shortcuts"), /Z\s+Zoom to the selection/);
    await studio.shot("shortcuts");
  },
);

const pair = `format = 1
${["left", "right"].map((name, k) => `[[part]]\nname = "${name}"\nclass = "block"\nlength = 20\nwidth = 20\nheight = 20\nat = [${30 * k}, 0, 0]\n`).join("")}`;

scenario(
  "parts are hidden, isolated and coloured",
  async (studio, page) => {
    const shows = async () => [
      (await studio.colourAt([10, 10, 20]))[0] > 100,
      (await studio.colourAt([40, 10, 20]))[0] > 100,
    ];
    await studio.click('[data-part="left"] [title="Hide"]');
    assert.deepEqual(await shows(), [false, true]);
    await studio.clickAt([10, 10, 20]);
    assert.equal(await studio.known("selected"), null);
    await studio.click('[data-part="left"] [title="Isolate"]');
    assert.deepEqual(await shows(), [true, false]);
    await studio.click('[data-part="left"] [title="Show all"]');
    await page.fill('[data-part="right"] input', "#ff2020");
    assert.deepEqual(
      [isRed(await studio.colourAt([10, 10, 20])), isRed(await studio.colourAt([40, 10, 20]))],
      [false, true],
    );
    await studio.shot("parts");
  },
  { text: pair },
);

const sealed = `${PLATE}
[[feature]]
name = "bubble"
class = "blind_hole"
diameter = 10
depth = 6
at = [100, 20, 12]
`;

scenario(
  "the cell that causes a finding stands out, and a selected one shows through",
  async (studio, page) => {
    await studio.click("#view-cells");
    await page.fill("#spread", "0");
    assert.match(await studio.text(".cell.faulty"), /base\s+bubble\s+empty[^]*closure/);
    assert.ok(isRed(await studio.colourAt([100, 20, 9])));
    const plain = await studio.colourAt([20, 20, 6]);
    await studio.click('.cell:has-text("hole")');
    await page.mouse.move(600, 700);
    const lit = await studio.colourAt([20, 20, 6]);
    assert.ok(lit[2] - lit[0] > plain[2] - plain[0] + 40, `${plain} ${lit}`);
    await studio.shot("cells");
  },
  { text: sealed },
);

scenario(
  "a STEP file opens as a model that is saved beside it, and is recognised",
  async (studio) => {
    assert.equal(await studio.text("#file"), "housing.toml");
    await studio.press("Control+s");
    assert.match(
      readFileSync(`${studio.folder}/housing.toml`, "utf8"),
      /class = "import"\nfile = "housing.step"/,
    );
    const volume = await studio.volume();
    await studio.click("#recognize");
    assert.ok(Number(await studio.text("#feature-count")) > 1 && !(await studio.shows("#recognize")));
    assert.ok(Math.abs((await studio.volume()) / volume - 1) < 1e-6);
    await studio.shot("recognised");
  },
  { copies: { "housing.step": here("../../examples/parts/housing.step") }, opens: "housing.step" },
);
