// Adds a STEP file, which is chosen in the library or dropped on the window.

import { send } from "../actions.js";
import { byId, element, sentence, toast } from "../dom.js";
import { store } from "../store.js";
import { endTool, startTool } from "../tools/tool.js";
import { fit } from "../view/navigation.js";

const chooser = /** @type {HTMLInputElement} */ (byId("step-file"));

/** @param {File | undefined} file */
function offer(file) {
  if (!file || !store.state?.canImport || !store.connected) return;
  if (!/\.(step|stp)$/i.test(file.name)) return toast(`\`${file.name}\` is no .step or .stp file`, "error");
  const { features } = store.state;
  const own = (features.find(({ name }) => name === store.selected) ?? features[0]).part;
  /** @type {(id: string, label: string, part: string | null) => Node} */
  const choice = (id, label, part) => {
    const onclick = async () => {
      endTool(false);
      if (await send({ command: "import", name: file.name, part, file })) fit();
    };
    return element("button", { id, onclick }, label);
  };
  startTool({
    name: "import",
    kinds: [],
    controls: () => [
      sentence(`add \`${file.name}\``),
      choice("import-feature", own ? `To ${own}` : "As a feature", own),
      choice("import-part", "As a part of its own", null),
    ],
  });
}

export function chooseStepFile() {
  chooser.value = "";
  chooser.click();
}

chooser.addEventListener("change", () => offer(chooser.files?.[0]));
// The browser would otherwise leave the page for the file.
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  offer(event.dataTransfer.files[0]);
});
