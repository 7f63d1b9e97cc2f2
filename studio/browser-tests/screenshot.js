// Takes the picture in the README: the bracket's passage, dragged until it breaks into a hole.

import { readFileSync } from "node:fs";
import { Studio, here, launch } from "./studio.js";

const bracket = readFileSync(here("../../examples/bracket.toml"), "utf8");
const window = await launch({ viewport: { width: 1440, height: 920 }, deviceScaleFactor: 1.25 });
const studio = await Studio.open(window, {
  text: bracket.replace("value = 100", "value = 120").replace("width = 54", "width = 36"),
  name: "bracket.toml",
});
try {
  await studio.bePatient();
  await studio.select("passage");
  await (await studio.grab("position")).by([0, 20, 0]);
  await studio.release();
  await studio.page.waitForSelector(".track:not(.outdated)", { state: "attached" });
  await studio.page.mouse.move(0, 0);
  await studio.settle();
  await studio.page.screenshot({ path: here("../../docs/images/studio.png") });
} finally {
  await studio.close();
  await window.browser().close();
}
