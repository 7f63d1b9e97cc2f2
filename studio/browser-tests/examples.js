// Builds two of the examples from `cellform new`, by clicks and typed values alone, and compares each with its file.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { scenario } from "./scenarios.js";
import { PROGRAM, here } from "./studio.js";

const run = (...words) => execFileSync(PROGRAM, words, { encoding: "utf8" });
const STARTER = run("new");

/** Types into the fields of the selected feature, by their labels. */
async function fill(studio, values) {
  for (const [label, text] of Object.entries(values)) {
    await studio.page.locator(`#selection input[aria-label="${label}"]`).fill(String(text));
    await studio.press("Enter");
    assert.deepEqual(await studio.page.locator("#toasts .error").allInnerTexts(), [], label);
  }
}

async function name(studio, text) {
  await studio.click("#rename");
  await studio.page.keyboard.type(text);
  await studio.press("Enter");
}

async function enter(studio, field, text) {
  await studio.page.fill(field, text);
  await studio.press("Enter");
}

/** Leaves the starter's base, and its parameter `wall`. */
async function clear(studio) {
  for (const feature of ["boss", "hole"]) {
    await studio.select(feature);
    await studio.click("#remove");
  }
  await studio.field("x").hover();
  await studio.click('[title="Remove x"]');
  await studio.select("base");
}

async function compare(studio, example) {
  assert.equal(await studio.text("#verdict"), "Valid");
  await studio.click("#save");
  if (process.env.SHOTS) console.log(studio.read());
  const { same, added, removed } = JSON.parse(
    run("diff", here(`../../examples/${example}`), studio.file, "--json"),
  );
  assert.ok(same, `${added.volume} mm³ too much, and ${removed.volume} mm³ too little`);
  run("check", studio.file);
}

scenario(
  "the manifold",
  async (studio, page) => {
    await clear(studio);
    await fill(studio, { width: 80, height: 62 });

    await studio.click("#from-front");
    await studio.add("stepped hole", [36, 0, 22]);
    await name(studio, "P");
    await fill(studio, {
      diameter: 11.8,
      depth: 14,
      "bore diameter": 22,
      "bore depth": 1,
      "from base.left": "p_x = 36.5",
    });
    await studio.addAnother([64, 0, 22]);
    await name(studio, "T");
    await fill(studio, { "from base.left": "t_x = 63.5" });
    await studio.add("drill pointed", [36.9, 14, 22.3]);
    await name(studio, "P_drill");
    await fill(studio, { diameter: 8, depth: 20 });
    await studio.addAnother([63.2, 14, 22]);
    await name(studio, "T_drill");
    await studio.shot("manifold-1-ports");

    await studio.click("#from-back");
    await studio.select("P");
    await studio.addAnother([32, 80, 44]);
    await name(studio, "A");
    await fill(studio, { "from base.bottom": "a_z = 45" });
    await enter(studio, "#new-parameter", "a_y = 41");
    await studio.add("drill pointed", [32, 66, 45]);
    await name(studio, "A_drill");
    await fill(studio, { diameter: 5, depth: "base.width - a_y - A.depth" });

    await studio.click("#from-left");
    await studio.add("stepped hole", [0, 40, 44]);
    await name(studio, "X");
    await fill(studio, {
      diameter: 8.8,
      "bore diameter": 14,
      "bore depth": 1,
      "from base.front": "a_y",
      "from base.bottom": "a_z",
    });
    await studio.add("drill pointed", [10, 41, 45]);
    await name(studio, "A_cross");
    await fill(studio, { diameter: 6, depth: 44 });
    await studio.select("A_drill");
    await studio.shot("manifold-2-crossing");
    await studio.click("#meet");
    await studio.select("A_cross");

    await studio.click("#from-top");
    for (const [own, point, values, met] of [
      ["P_riser", [36, 30, 62], { diameter: 6, depth: 40, "from base.left": "p_x" }, "P_drill"],
      ["T_riser", [64, 30, 62], { diameter: 6, depth: 40, "from base.left": "t_x" }, "T_drill"],
      [
        "A_riser",
        [50, 42, 62],
        { diameter: 5, depth: "base.height - a_z", "from base.front": "a_y" },
        "A_cross",
      ],
    ]) {
      await studio.add("drill pointed", point);
      await name(studio, own);
      await fill(studio, values);
      await studio.click("#meet");
      await studio.select(met);
    }
    await studio.add("counterbored", [10, 10, 62]);
    await name(studio, "bolt");
    await fill(studio, { diameter: 6.6, "bore diameter": 11, "bore depth": 6.5 });
    await studio.click('[data-pattern="grid"]');
    await fill(studio, { "spacing[1]": 80, "spacing[2]": 60 });

    await studio.select("X");
    await studio.click("#from-front");
    await studio.click("#section");
    await studio.click("#add");
    await studio.click('[data-class="cylindrical_billet"]');
    await studio.click("#as-part");
    await studio.clickAt([3, 45.4, 45]);
    await name(studio, "plug");
    await fill(studio, { height: 8 });
    await studio.shot("manifold-3-plug");
    await studio.click("#section");

    for (const wall of [
      "wall for P, P_drill, P_riser against T, T_drill, T_riser, A, A_drill, X, A_cross, A_riser, bolt",
      "wall for A, A_drill, X, A_cross, A_riser against T, T_drill, T_riser, bolt",
      "wall for T, T_drill, T_riser against bolt",
      "2.5",
    ])
      await enter(studio, "#new-constraint", `min_wall = ${wall}`);
    assert.equal(await page.locator("#constraints .holds").count(), 4);
    await studio.click("#from-corner");
    await studio.click("#see-through");
    await studio.shot("manifold-4-done");
    await compare(studio, "manifold.toml");
  },
  { text: STARTER, name: "manifold.toml" },
);

scenario(
  "the enclosure",
  async (studio, page) => {
    await clear(studio);
    await name(studio, "box");
    await fill(studio, { length: 120, width: 80, "corner radius": 10, draft: 2, "at x": -60, "at y": 40 });
    await studio.field("box.axis").selectOption("-z");
    await studio.type("wall", "2");
    await studio.click("#apply");
    await studio.click("#fit");

    await studio.click("#tool-blend");
    await enter(studio, "#tool-size", "4");
    await studio.clickAt([0, -38.95, -30]);
    await studio.shot("enclosure-1-blend");
    await studio.click("#tool-done");
    await name(studio, "sole");
    await studio.click("#tool-shell");
    await studio.clickAt([0, 0, 0]);
    await studio.click("#tool-done");
    await name(studio, "hollow");
    await fill(studio, { thickness: "wall" });

    await studio.click("#from-top");
    await studio.add("boss", [-44, 24, -28]);
    await name(studio, "post");
    await fill(studio, { diameter: 9, height: 22, draft: 1, "from box.yz": 15, "from box.xz": 15 });
    await studio.click("#from-corner");
    for (const side of [
      [59.5, 0, -14],
      [0, -39.5, -14],
    ]) {
      await studio.click('[data-pattern="mirror"]');
      await studio.clickAt(side);
    }
    await studio.shot("enclosure-2-posts");

    await studio.click("#tool-blend");
    await enter(studio, "#tool-size", "1.5");
    await studio.clickAt([-45 + 4.5 * Math.cos(1), 25 - 4.5 * Math.sin(1), -28]);
    await studio.click("#tool-done");
    await name(studio, "post_foot");
    await studio.add("blind hole", [-45, 25, -6]);
    await name(studio, "pilot");
    await fill(studio, { diameter: 2.5, depth: 12 });
    await studio.click('[data-pattern="alike"]');

    await studio.add("through hole", [59.5, 0, -14]);
    await name(studio, "gland");
    await fill(studio, { diameter: 12.5 });
    await enter(studio, "#new-constraint", "min_wall = 1.5");
    await studio.click("#tool-measure");
    await page.selectOption("#material", { label: "ABS" });
    await studio.settle();
    await studio.shot("enclosure-3-done");
    const { mass } = JSON.parse(run("measure", here("../../examples/enclosure.toml"), "--json"));
    assert.ok(Math.abs(parseFloat(await studio.text('[data-size="mass"]')) - mass) < 1e-3);
    await studio.click("#tool-cancel");
    await compare(studio, "enclosure.toml");
  },
  { text: STARTER, name: "enclosure.toml" },
);
