// Making what once had to be written in the file.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { scenario } from "./scenarios.js";
import { here } from "./studio.js";

const assertNear = (got, expected) => assert.ok(Math.abs(got - expected) < 1e-6, `${got} is not ${expected}`);

scenario(
  "patterns, parameters, variants, names and attachments are made by clicking",
  async (studio, page) => {
    await studio.select("hole");
    await studio.click('[data-pattern="linear"]');
    await studio.field("hole.pattern[1].along").selectOption("y");
    await studio.settle();
    await studio.click('[data-pattern="mirror"]');
    await studio.clickAt([120, 40, 10]);
    assert.deepEqual([await studio.text("#feature-count"), await studio.text("#verdict")], ["10", "Valid"]);
    await studio.shot("patterns");
    await studio.click('[data-unpattern="mirror"]');

    await studio.field("hole.diameter").hover();
    await studio.click('[title="Make it the parameter hole_diameter"]');
    await page.locator('#parameters [data-number="hole_diameter"]').hover();
    await studio.click('[data-variant="hole_diameter"]');
    await page.fill('[aria-label="Least hole_diameter"]', "4");
    await studio.press("Enter");
    await page.fill("#new-parameter", "wall = hole_diameter / 2");
    await studio.press("Enter");

    await studio.select("pocket");
    await studio.click("#rename");
    await page.keyboard.type("tray");
    await studio.press("Enter");
    assert.equal(await studio.text("#selection strong"), "tray");
    await studio.select("boss");
    await studio.click('[data-attached="bottom"]');
    await studio.clickAt([76, 60, 12]);
    const text = await studio.saved();
    for (const expected of [
      'pattern = { kind = "linear", count = 3, spacing = 16, along = "y" }',
      "hole_diameter = { value = 10, variant = true, min = 4, max = 20 }",
      'wall = "hole_diameter / 2"',
      'attach = { top = "tray.bottom", bottom = "base.bottom" }',
      'attach = { bottom = "tray.bottom" }',
    ])
      assert.ok(text.includes(expected), `${expected} is not in ${text}`);
  },
);

scenario("an outline is drawn with snapping and a typed side", async (studio, page) => {
  const before = await studio.volume();
  await studio.click("#tool-sketch");
  await studio.clickAt([100, 20, 20]);
  await studio.clickAt([80.2, 9.9, 20]);
  await page.mouse.move(...(await studio.pixel([110, 10.4, 20])));
  await page.keyboard.type("22.5");
  await studio.press("Enter");
  await studio.clickAt([102.9, 30.1, 20]);
  await studio.shot("sketch");
  await studio.clickAt([80, 10, 20]);
  await studio.type("prism1.height", "4");
  assertNear(before - (await studio.volume()), (22.5 * 20 * 4) / 2);
  assert.match(await studio.saved(), /profile = \[\[80, 10\], \[102.5, 10\], \[102.5, 30\]\]/);
});

scenario(
  "circles, rectangles and arcs are drawn, and a corner is rounded afterwards",
  async (studio, page) => {
    const drawn = async (mode, height, steps) => {
      const before = await studio.volume();
      await studio.click("#tool-sketch");
      await studio.clickAt([110, 70, 20]);
      await studio.click(`[data-sketch="${mode}"]`);
      await steps();
      await studio.type(`${await studio.known("selected")}.height`, height);
      return (before - (await studio.volume())) / Number(height);
    };
    const typed = async (text) => {
      await page.keyboard.type(text);
      await studio.press("Enter");
    };
    await studio.select("hole");
    await studio.type("hole.position[1]", "20.37");
    await studio.press("3");
    const ring = await drawn("circle", "2", async () => {
      await studio.clickAt([21, 20.4, 20]);
      await typed("15");
    });
    assertNear(ring, Math.PI * (7.5 ** 2 - 25));
    assert.equal(await studio.value("prism1.profile[1].center[1]"), 20.37);

    const dome = await drawn("arc", "3", async () => {
      for (const [x, y] of [
        [10, 50],
        [20, 60],
        [30, 50],
      ])
        await studio.clickAt([x, y, 20]);
      await studio.shot("arc");
      await studio.press("Enter");
    });
    assertNear(dome, 50 * Math.PI);

    const window = await drawn("rectangle", "1", async () => {
      await studio.clickAt([80, 10, 20]);
      await page.mouse.move(...(await studio.pixel([100, 30, 20])));
      await page.keyboard.type("12.5");
      await page.keyboard.press("Tab");
      await typed("8");
    });
    assertNear(window, 100);
    const sharp = await studio.volume();
    await studio.click("#outline summary");
    await studio.type("prism3.profile[2].round", "2");
    assertNear((await studio.volume()) - sharp, 4 - Math.PI);
    await studio.shot("outlines");
  },
);

scenario(
  "a repair keeps a margin",
  async (studio, page) => {
    await studio.bePatient();
    await page.fill("#margin", "2");
    await studio.click("#repair");
    assert.equal(await studio.value("length"), 116);
  },
  { text: readFileSync(here("../../examples/bracket.toml"), "utf8") },
);

scenario("a repair offers a choice", async (studio, page) => {
  await studio.bePatient();
  await studio.select("hole");
  await studio.type("hole.position[1]", "50");
  await studio.click("#repair");
  const [first, second] = await page.locator("#repairs button").allInnerTexts();
  assert.match(`${first}; ${second}`, /boss_x 55 → 63[^]*boss_x 55 → 37/);
  await studio.shot("repairs");
  await studio.click("#repairs button >> nth=1");
  assert.equal(await studio.value("boss_x"), 37);
  assert.equal(await studio.text("#verdict"), "Valid");
});

scenario("edges are picked for a blend and a bevel, and faces for a shell", async (studio, page) => {
  const before = await studio.volume();
  await studio.click("#tool-blend");
  await page.fill("#tool-size", "2");
  await studio.press("Enter");
  for (const point of [
    [120, 0, 10],
    [0, 0, 10],
    [90, 0, 20],
    [90, 0, 20],
  ])
    await studio.clickAt(point);
  assert.deepEqual(
    [await studio.ghosts(), await page.locator("#dimensions .picked").count()],
    [["blend1"], 2],
  );
  assertNear(before - (await studio.volume()), 2 * 20 * (4 - Math.PI));
  assert.equal(await page.locator("[data-pattern]").count(), 0);
  await studio.shot("blend");
  await studio.click("#tool-done");

  await studio.click("#tool-bevel");
  await studio.clickAt([55, 12, 30]);
  assert.ok((await studio.ghosts()).includes("bevel1"));
  await studio.press("Escape");
  assert.ok(!(await studio.ghosts()).includes("bevel1"));

  await studio.click("#tool-shell");
  await studio.press("6");
  await studio.clickAt([100, 20, 0]);
  await studio.click("#tool-done");
  assert.ok((await studio.volume()) < before / 2);
  const text = await studio.saved();
  assert.match(text, /edges = \[\["base.front", "base.right"\], \["base.front", "base.left"\]\]/);
  assert.match(text, /open = \["base.bottom"\]/);
  await studio.click("#view-result");
  await studio.shot("shell");
});
