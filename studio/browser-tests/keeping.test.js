// Nothing that is typed or made gets lost, and nothing changes unannounced.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { scenario } from "./scenarios.js";
import { PERFORATED, PLATE } from "./studio.js";

scenario("a field keeps what is being typed while the panel is rebuilt", async (studio, page) => {
  await studio.select("pocket");
  // The answer to the first field comes in the middle of the second, as it does on a large model.
  let resolve;
  const typed = new Promise((own) => (resolve = own));
  await page.route("**/api", async (route) => {
    if (route.request().postData().includes('"set"')) await typed;
    await route.continue();
  });
  await studio.field("pocket.length").click();
  await page.keyboard.type("36");
  await page.keyboard.press("Tab");
  await page.keyboard.type("12.");
  resolve();
  await studio.settle();
  await page.keyboard.type("5");
  await studio.press("Enter");
  assert.match(await studio.saved(), /length = 36\nwidth = 12.5\n/);

  await studio.field("pocket.depth").click();
  await page.keyboard.type("1");
  studio.write(PLATE);
  await page.waitForSelector('[data-number="pocket.length"][value="40"]');
  await studio.settle();
  assert.deepEqual([(await studio.known("state")).pending, await studio.value("pocket.depth")], [false, 1]);
  await page.keyboard.type("0");
  await studio.press("Enter");
  assert.match(await studio.saved(), /depth = 10\n/);
});

scenario("unsaved edits outlive a signal, and the page finds the next run", async (studio, page) => {
  for (const [signal, value] of [
    ["SIGHUP", 70],
    ["SIGTERM", 80],
  ]) {
    await studio.type("boss_x", String(value));
    studio.server.kill(signal);
    await once(studio.server, "exit");
    await page.getByText("it will offer your unsaved edits").waitFor();
    assert.equal(await page.locator("input:not([inert] *, dialog *, [hidden])").count(), 0);
    await page.waitForURL(await studio.start());
    await page.getByText("An earlier run left unsaved edits").waitFor();
    assert.deepEqual([await studio.value("boss_x"), studio.read()], [55, PLATE]);
    await studio.click("text=Restore them");
    assert.equal(await studio.value("boss_x"), value);
  }
  assert.match(await studio.saved(), /value = 80/);
  studio.server.kill("SIGINT");
  await once(studio.server, "exit");
  assert.deepEqual(readdirSync(studio.folder), ["plate.toml"]);
  await page.getByText("The studio has stopped").waitFor();
  await page.close();
  studio.faults = studio.faults.filter((fault) => !/net::ERR_|403/.test(fault));
});

const tied = `${PLATE.replace("[parameters]", "[parameters]\nrim = { value = 16, stay = 5 }")}
[[feature]]
name = "pin"
class = "blind_hole"
diameter = 2
depth = 2
attach = { top = "base.top" }
position = [{ from = "base.left", distance = 100 }, { from = "base.front", distance = 10 }]
pattern = { kind = "linear", count = 3, spacing = 5 }

[[constraint]]
rule = "rim == boss.diameter"
`;

scenario(
  "what an equation, a removal or a piece of advice does is said",
  async (studio, page) => {
    await studio.type("rim", "15");
    assert.match(await studio.text("#toasts"), /An equation makes rim 16/);
    await studio.select("boss");
    await studio.type("boss.diameter", "18");
    assert.equal(await studio.value("rim"), 18);
    assert.match(await studio.saved(), /rim = \{ value = 18,/);

    await studio.select("pin");
    await studio.select("pin[2]");
    await studio.press("Delete");
    assert.match(await studio.text("#tool"), /pin\[2\] can be removed only with all 3 features of pin/);
    await studio.press("Escape");
    assert.equal(await studio.text("#feature-count"), "8");
    await studio.press("Delete");
    await studio.click("#remove-all");
    assert.equal(await studio.text("#feature-count"), "5");

    await studio.select("hole");
    await studio.type("hole.position[1]", "50");
    await page.locator(".advice button", { hasText: "boss_x" }).first().click();
    await studio.settle();
    assert.match(await studio.text("#toasts"), /^Changed boss_x 55 → 64$/);
  },
  { text: tied },
);

const kit = `format = 1
[class.standoff]
feature = [
  { name = "post", class = "cylindrical_billet", diameter = 10, height = 20 },
  { name = "bore", class = "blind_hole", diameter = 4, depth = 8, at = [0, 0, 20] },
]

[[part]]
name = "spacer"
class = "standoff"

[[part]]
name = "lid"
at = [20, 0, 0]
feature = [
  { name = "sheet", class = "block", length = 30, width = 30, height = 2 },
  { name = "knob", class = "boss", diameter = 6, height = 4, at = [15, 15, 2] },
]
`;

scenario(
  "Delete takes a member alone, or asks before it takes the whole part",
  async (studio) => {
    await studio.select("lid.knob");
    await studio.press("Delete");
    assert.equal(await studio.text("#feature-count"), "3");
    await studio.select("spacer.bore");
    await studio.press("Delete");
    assert.match(await studio.text("#tool"), /spacer.bore can be removed only with all 2 features of spacer/);
    assert.equal(await studio.text("#feature-count"), "3");
  },
  { text: kit },
);

scenario("edge features land on the edge that is clicked, and follow it", async (studio) => {
  const isValid = async () => assert.equal(await studio.text("#verdict"), "Valid");
  await studio.click("#view-result");
  await studio.add("chamfer", [55, 14, 30]);
  assert.equal(await studio.text("#selection strong"), "rim_chamfer1");
  await studio.select("boss");
  await studio.type("boss.diameter", "20");
  await isValid();

  await studio.add("shaft groove", [60, 11.34, 24]);
  await studio.type("shaft_groove1.mate[2].distance", "5");
  await isValid();
  await studio.add("countersink", [100, 20, 20]);
  assert.match(await studio.text("#selection strong"), /countersunk_hole1$/);
  await studio.add("chamfer", [70, 68, 20]);
  const text = await studio.saved();
  assert.match(text, /diameter = "boss.diameter"/);
  assert.match(text, /kind = "distance", to = "boss.\w+", distance = 5 /);
  assert.match(text, /top = "base.top", front = "pocket.back"/);
  await studio.shot("edge-features");

  await studio.click("#undo");
  await studio.add("pad", [22, 56, 20]);
  await studio.add("fillet", [22, 44, 20]);
  assert.equal(await studio.text("#selection strong"), "fillet1");
  await isValid();
});

scenario("a hole in a cylinder has a field for where it is, and is repeated round it", async (studio) => {
  await studio.add("blind hole", [59, 13.07, 25]);
  assert.equal(await studio.value("blind_hole1.around"), -60);
  await studio.type("blind_hole1.around", "-90");
  await studio.click('[data-pattern="circular"]');
  await studio.clickAt([62.5, 17.2, 28]);
  assert.equal(await studio.text("#feature-count"), "9");
  assert.match(await studio.saved(), /around = -90[^]*kind = "circular", count = 4, about = "boss.side"/);
});

scenario(
  "among many holes a step sends little, and a track gives way",
  async (studio, page) => {
    await studio.press("3");
    await studio.click("#view-result");
    await studio.select("port");
    const sizes = [];
    page.on("response", (response) => {
      if (response.request().postData()?.includes('"drag"'))
        sizes.push(Number(response.headers()["content-length"]));
    });
    const hand = await studio.grab("position");
    await hand.by([40, 0, 0]);
    const [left, entered] = [await studio.colourAt([200, 13, 5]), await studio.colourAt([240, 17, 5])];
    assert.ok(Math.abs(left[1] - (await studio.colourAt([185, 13, 5]))[1]) < 4, `${left} is no plate`);
    assert.ok(entered[1] < left[1] / 2, `${entered} is no hole`);
    await studio.shot("patch");
    await studio.release();

    await studio.click("#apply");
    await studio.select("vent");
    const narrow = sizes.length;
    const widening = await studio.grab("diameter");
    // The way along the handle is too short to count as a drag by itself.
    await widening.by([1.5, 6, 0]);
    assert.ok(narrow > 0 && sizes.length > narrow && sizes.every((size) => size < 100_000), String(sizes));
    assert.deepEqual([(await studio.ghosts()).length, await studio.text("#verdict")], [120, "Valid"]);
    await studio.release();
    await studio.click("#view-overlay");
    await studio.shot("copies");
    await studio.clickAt([400, 52.8, 5]);
    assert.equal(await studio.known("selected"), "vent[120]");

    await studio.select("vent");
    await studio.bePatient();
    const asked = page.waitForRequest((request) =>
      /"tracks","handle":"vent.position/.test(request.postData() ?? ""),
    );
    await page.mouse.move(...(await studio.knob("position")));
    let answer;
    (await asked).response().then((response) => (answer = response));
    // The first edit may overtake the request.
    await studio.until(async () => {
      await page.evaluate(async () => (await import("./client.js")).request({ command: "apply" }));
      return answer;
    });
    assert.match(String(await answer.body()), /"cancelled":true/);
  },
  // Drawing all thousand in software takes minutes. The whole mesh of these is still over 500 kB.
  { text: PERFORATED.replace("[40, 25]", "[40, 3]") },
);
