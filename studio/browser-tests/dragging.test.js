import assert from "node:assert/strict";
import { scenario } from "./scenarios.js";
import { PLATE } from "./studio.js";

const isRed = ([red, green, blue]) => red > 1.5 * green && red > 1.3 * blue;

scenario("each kind of handle drags its numbers, and the overlay has all that moves", async (studio) => {
  await studio.clickAt([82, 58, 12]);
  assert.equal(await studio.text("#selection strong"), "pocket");

  await (await studio.grab("length")).by([3.1, 0, 0]);
  await studio.release();
  assert.equal(await studio.value("pocket.length"), 46);

  await (await studio.grab("corner_radius")).byPixels(15, -48);
  await studio.release();
  assert.equal(await studio.value("pocket.corner_radius"), 8);

  const plain = await studio.colourAt([38, 54, 20]);
  await (await studio.grab("position")).by([-20.2, -3.9, 0]);
  assert.deepEqual(await studio.ghosts(), ["pocket", "drain"]);
  const overlaid = await studio.colourAt([38, 54, 20]);
  assert.ok(overlaid[0] < plain[0] - 20 && overlaid[2] > overlaid[0] + 40, `${plain} became ${overlaid}`);
  await studio.release();
  assert.deepEqual(
    [await studio.value("pocket.position[1]"), await studio.value("pocket.position[2]")],
    [50, 50],
  );

  // The handle is on the corner at (23, 12) from the axis, and goes round it by 16 degrees.
  const [cos, sin] = [Math.cos(0.28), Math.sin(0.28)];
  await (await studio.grab("angle")).by([23 * cos - 12 * sin - 23, 23 * sin + 12 * cos - 12, 0]);
  await studio.release();
  assert.equal(await studio.value("pocket.angle"), 15);
  assert.equal(studio.read(), PLATE);
});

scenario("a drag goes through invalid states and back, lit, explained and foretold", async (studio, page) => {
  await studio.bePatient();
  await studio.select("hole");
  const drag = await studio.grab("position");
  await page.waitForSelector('[data-track="hole.position[1]"] .valid[data-to="42"]', { state: "attached" });
  await page.waitForSelector('[data-track="hole.position[1]"] .valid[data-from="68"]', { state: "attached" });

  await drag.by([26, 0, 0]);
  assert.match(await studio.text("#verdict"), /^Invalid/);
  assert.match(await studio.text("#why"), /top opening of hole is blocked by boss/);
  assert.ok(await studio.shows('.finding[data-kind="boundary_clearance"]'));
  assert.ok(isRed(await studio.colourAt([49, 20, 20])));

  await drag.by([70, 0, 0]);
  assert.equal(await studio.text("#verdict"), "Valid");
  assert.ok(!isRed(await studio.colourAt([49, 20, 20])));

  await drag.by([26, 0, 0]);
  assert.match(await studio.text("#verdict"), /^Invalid/);
  await studio.press("Escape");
  await studio.release();
  assert.equal(await studio.value("hole.position[1]"), 20);
  assert.ok(!(await studio.shows("#pending")));
});

scenario("repair keeps the dragged value; apply, dismiss, undo, save and reload", async (studio, page) => {
  await studio.bePatient();
  await studio.select("hole");
  await (await studio.grab("position")).by([30, 0, 0]);
  await studio.release();
  assert.match(await page.locator(".advice").first().innerText(), /boss_x/);

  await studio.click("#repair");
  assert.equal(await studio.text("#verdict"), "Valid");
  assert.deepEqual([await studio.value("hole.position[1]"), await studio.value("boss_x")], [50, 63]);
  assert.deepEqual(await studio.ghosts(), ["hole", "boss"]);
  await studio.click("#apply");
  assert.deepEqual(await studio.ghosts(), []);

  await (await studio.grab("diameter")).by([-2, 0, 0]);
  await studio.release();
  assert.equal(await studio.value("hole.diameter"), 6);
  await studio.click("#dismiss");
  assert.deepEqual([await studio.value("hole.diameter"), await studio.value("boss_x")], [10, 63]);

  const diameters = [];
  for (const key of ["Control+z", "Control+z", "Control+z"]) {
    await studio.press(key);
    diameters.push(await studio.value("hole.diameter"));
  }
  assert.deepEqual([diameters, await studio.value("boss_x")], [[6, 10, 10], 55]);
  await studio.click("#redo");
  assert.equal(studio.read(), PLATE);

  await studio.click("#save");
  assert.equal(
    studio.read(),
    PLATE.replace("distance = 20", "distance = 50").replace("value = 55", "value = 63"),
  );
  await page.reload();
  assert.equal(await studio.value("boss_x"), 63);
  assert.ok(!(await studio.shows("#unsaved")));
});

scenario(
  "values are typed at a handle or in the panel, snap to the step, and stop at nonsense",
  async (studio, page) => {
    await studio.select("hole");
    await page.mouse.click(...(await studio.knob("diameter")));
    await page.keyboard.type("12.5");
    await studio.press("Enter");
    assert.equal(await studio.value("hole.diameter"), 12.5);

    await page.selectOption("#lengthStep", "5");
    const drag = await studio.grab("diameter");
    await drag.by([3, 0, 0]);
    await drag.by([2.9, 0, 0]);
    assert.equal(await studio.value("hole.diameter"), 20);
    await drag.by([-30, 0, 0]);
    assert.match(await studio.text("#why"), /diameter/);
    await studio.release();
    assert.ok((await studio.value("hole.diameter")) > 0);

    await studio.type("hole.diameter", "base.width / 10");
    assert.match(await studio.text("#selection .computed"), /= 8/);
    await studio.type("hole.diameter", "base.wdith");
    assert.match(await studio.text("#toasts .error"), /did you mean/);

    const { x, y } = await page.locator("#parameters .scrub").boundingBox();
    await page.mouse.move(x + 10, y + 8);
    await page.mouse.down();
    await page.mouse.move(x + 34, y + 8);
    await studio.release();
    assert.equal(await studio.value("boss_x"), 75);
  },
);
