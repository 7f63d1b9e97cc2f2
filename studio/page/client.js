// Talks to the server.

/** @import { Answer, Command, Span } from "./protocol.js" */

import { withCopies } from "./copies.js";
import { store } from "./store.js";

/**
 * An answer is the length of its JSON, the JSON, and the arrays that the JSON points into.
 * @param {ArrayBuffer} buffer
 * @returns {Answer}
 */
function decode(buffer) {
  const start = 4 + new DataView(buffer).getUint32(0, true);
  /** @param {Span} span */
  const floats = ([first, count]) => new Float32Array(buffer, start + 4 * first, count);
  /** @param {Span} span */
  const indices = ([first, count]) => new Uint32Array(buffer, start + 4 * first, count);
  return JSON.parse(new TextDecoder().decode(buffer.slice(4, start)), (key, value) => {
    // A parameter may be called `mesh` too.
    if (key === "mesh" && value?.triangles) {
      const { vertices, triangles, lines, edges, shifts, turns } = value;
      const mesh = {
        ...value,
        vertices: floats(vertices),
        triangles: indices(triangles),
        lines: floats(lines),
        edges: indices(edges),
      };
      return shifts?.[1] > 0 ? withCopies(mesh, floats(shifts), floats(turns)) : mesh;
    }
    if (key === "download" && value?.range) {
      const [first, count] = value.range;
      return { name: value.name, blob: new Blob([new Uint8Array(buffer, start + first, count)]) };
    }
    return value;
  });
}

/**
 * Sends a command together with what the page is looking at. A `file` in it goes as it is.
 * It rejects only if there is no server to ask.
 * @param {Command} command
 * @returns {Promise<Answer>}
 */
export async function request({ file, ...command }) {
  const { selected, view, state, original, result, detail } = store;
  const body = {
    selected,
    view,
    revision: state?.revision,
    original: original?.revision,
    result: result?.revision,
    detail,
    copies: true,
    ...command,
  };
  const response = await (file instanceof Blob
    ? fetch("import", { method: "POST", body: new Blob([JSON.stringify(body), "\n", file]) })
    : fetch("api", { method: "POST", body: JSON.stringify(body) }));
  if (response.status === 403) throw new Error("Another studio has taken this port.");
  return response.ok ? decode(await response.arrayBuffer()) : { error: (await response.text()).trim() };
}
