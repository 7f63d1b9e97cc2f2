// Putting a model together: imports, parts, shells, and moving features from face to face.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { scenario } from "./scenarios.js";
import { here } from "./studio.js";

const isOrange = ([red, green, blue]) => red > 1.5 * green && green > 2 * blue;

scenario("a STEP file is added in its colour, and a plug is a part of its own", async (studio, page) => {
  const chooser = page.waitForEvent("filechooser");
  await studio.click("#add");
  await page.keyboard.type("step file");
  await studio.press("Enter");
  await (await chooser).setFiles(here("../../step/tests/files/pin.step"));
  await studio.click("#import-part");
  await studio.type("pin1.at[1]", "-40");
  await studio.click("#apply");
  await studio.press("Escape");
  await studio.press("f");
  assert.ok(isOrange(await studio.colourAt([-27.3, -22, 25])));

  await studio.click("#add");
  await studio.click('[data-class="cylindrical_billet"]');
  await studio.click("#as-part");
  await studio.clickAt([17.5, 24.33, 17]);
  await studio.type("cylindrical_billet1.height", "6");
  await studio.select("hole");
  const before = await studio.volume();
  await studio.type("hole.diameter", "12");
  assert.ok(Math.abs(before - (await studio.volume()) - Math.PI * 11 * 14) < 1e-6);
  assert.equal(await studio.text("#verdict"), "Valid");
  await studio.click("#view-result");
  await studio.press("1");
  await studio.click("#section");
  await studio.press("Escape");
  const [plate, plug] = [await studio.colourAt([40, 20, 17]), await studio.colourAt([20, 20, 17])];
  assert.ok(plate[1] > plate[2] && plug[0] > plug[2] && plug[2] > plug[1], `${plate} is cut like ${plug}`);
  await studio.shot("import");
  assert.match(await studio.saved(), /\[\[part\]\]\nname = "pin1"\nclass = "import"\nfile = "pin.step"/);
  assert.ok(readdirSync(studio.folder).includes("pin.step"));
});

const tray = `format = 1
feature = [
  { name = "box", class = "block", length = 80, width = 60, height = 20 },
  { name = "hollow", class = "shell", thickness = 2, open = "box.top" },
]
`;

scenario(
  "posts stand on the floor of a shell, and a hole finds the middle of each",
  async (studio) => {
    await studio.press("3");
    await studio.add("boss", [20, 20, 2]);
    await studio.type("boss1.draft", "1");
    await studio.click('[data-pattern="grid"]');
    await studio.add("blind hole", [20.6, 19.5, 7]);
    await studio.type("blind_hole1.diameter", "bore = 3");
    await studio.click('[data-pattern="alike"]');
    assert.deepEqual([await studio.text("#feature-count"), await studio.text("#verdict")], ["10", "Valid"]);
    const text = await studio.saved();
    assert.match(text, /bottom = "hollow.box.bottom"/);
    assert.match(text, /from = "boss1.yz", distance = 0 \}, \{ from = "boss1.xz", distance = 0 /);
    assert.match(text, /bore = 3\n/);
  },
  { text: tray },
);

scenario("a hole moves to another side, is copied, and must meet its neighbour", async (studio, page) => {
  await studio.select("boss");
  await studio.addAnother([100, 20, 20]);
  assert.deepEqual([await studio.value("boss1.diameter"), await studio.value("boss1.height")], [16, 10]);

  await studio.select("hole");
  await studio.type("hole.diameter", "4");
  await studio.click('[data-attached="top"]');
  await studio.clickAt([60, 0, 6]);
  assert.deepEqual([await studio.value("hole.depth"), await studio.value("hole.position[1]")], [80, 60]);
  await studio.click("#meet");
  await studio.select("drain");
  assert.equal(await studio.text("#verdict"), "Valid");
  await studio.shot("meets");

  await studio.field("hole.position[1]").hover();
  await studio.click('.number:hover [title="Measure from another face"]');
  await studio.clickAt([120, 40, 10]);
  await studio.type("hole.position[1]", "10");
  assert.match(await page.locator(".finding").first().innerText(), /hole[^]*drain/);
  assert.match(await studio.saved(), /from = "base.right", distance = 10 /);
});
