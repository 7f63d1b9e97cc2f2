// One browser for all tests, and a new studio for each.

import { after, test } from "node:test";
import { Studio, launch } from "./studio.js";

const window = await launch();
after(() => window.browser().close());

export function scenario(name, steps, options) {
  test(name, { timeout: 600_000 }, async (context) => {
    const studio = await Studio.open(window, options);
    context.after(() => studio.close());
    await steps(studio, studio.page).catch(async (error) => {
      await studio.shot("failure").catch(() => {});
      throw error;
    });
  });
}
