// Starts the page.

import { send, watch } from "./actions.js";
import "./keys.js";
import "./panels/bars.js";
import "./panels/cells.js";
import "./panels/constraints.js";
import "./panels/features.js";
import "./panels/findings.js";
import "./panels/parameters.js";
import "./panels/parts.js";
import "./tools/operations.js";
import "./view/detail.js";
import "./view/viewport.js";

// A button that kept the focus after a click would take the Enter that is meant for Apply.
addEventListener("click", (event) => {
  if (event.detail > 0 && document.activeElement instanceof HTMLButtonElement) document.activeElement.blur();
});

await send({ command: "show" });
watch();
