// One browser for a file of tests, and a new studio for each.

import { after, test } from "node:test";
import { Studio, launch } from "./studio.js";

const browser = await launch();
after(() => browser.close());

export function scenario(name, steps, options) {
  test(name, { timeout: 300_000 }, async (context) => {
    const studio = await Studio.open(browser, options);
    context.after(() => studio.close());
    await steps(studio, studio.page);
  });
}
