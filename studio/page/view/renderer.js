// Draws meshes with WebGL2.

/** @import { Mesh, Vector } from "../protocol.js" */
/** @import { Cut } from "./section.js" */

import { axes, camera } from "./camera.js";
import { CAP, FACES, GROUND, LINES } from "./shaders.js";
import { ZERO, add, dot, length, scale, subtract } from "./vector.js";

/** @typedef {[number, number, number, number]} Colour */
/**
 * `solid` hides what is behind it. The others are blended, where nothing solid is in front or where it is.
 * @typedef {"solid" | "visible" | "hidden"} Layer
 */
/**
 * @typedef {object} Placed
 * @property {Vector} [shift]
 * @property {{boxes: [Vector, Vector][], inside: boolean}} [patch] Draws it only inside two boxes, or only outside.
 */
/** @typedef {{faces: WebGLVertexArrayObject, lines: WebGLVertexArrayObject, buffers: WebGLBuffer[]}} Uploaded */

/** The base, other additive features, and subtractive ones. */
const TONES = [0.81, 0.83, 0.86, 0.76, 0.87, 0.84, 0.7, 0.78, 0.9];
/** Depth is kept for this many diagonals of the model on each side of its middle. */
const DEPTH = 8;

/** Between the lines of a cut face, in pixels. */
const HATCH = 11;

export class Renderer {
  /** @type {Cut | null} The section that all that is drawn from now on is cut by. */
  cut = null;
  /** @type {Map<Mesh, Uploaded>} */
  #uploaded = new Map();
  /** @type {Set<Mesh>} */
  #used = new Set();
  #middle = ZERO;
  #diagonal = 1;

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.programs = {
      faces: this.#link(FACES),
      lines: this.#link(LINES),
      ground: this.#link(GROUND),
      cap: this.#link(CAP),
    };
  }

  /** @param {string[]} sources The vertex shader and the fragment shader. */
  #link(sources) {
    const { gl } = this;
    const program = gl.createProgram();
    for (const [index, kind] of [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].entries()) {
      const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
      gl.shaderSource(shader, sources[index]);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS))
      throw new Error(gl.getProgramInfoLog(program) ?? "");
    /** @type {Map<string, WebGLUniformLocation | null>} */
    const known = new Map();
    /** @param {string} name */
    const uniform = (name) => {
      if (!known.has(name)) known.set(name, gl.getUniformLocation(program, name));
      return known.get(name) ?? null;
    };
    return { program, uniform };
  }

  /** @param {Mesh} mesh */
  #upload(mesh) {
    this.#used.add(mesh);
    const known = this.#uploaded.get(mesh);
    if (known) return known;
    const { gl } = this;
    /** @type {Uploaded} */
    const made = { faces: gl.createVertexArray(), lines: gl.createVertexArray(), buffers: [] };
    /** @type {(target: number, data: Float32Array | Uint32Array) => void} */
    const store = (target, data) => {
      const buffer = gl.createBuffer();
      made.buffers.push(buffer);
      gl.bindBuffer(target, buffer);
      gl.bufferData(target, data, gl.STATIC_DRAW);
    };
    /** @type {(sizes: number[], stride: number, divisor: number) => void} */
    const describe = (sizes, stride, divisor) => {
      for (const [index, size] of sizes.entries()) {
        gl.enableVertexAttribArray(index);
        gl.vertexAttribPointer(index, size, gl.FLOAT, false, 4 * stride, 12 * index);
        gl.vertexAttribDivisor(index, divisor);
      }
    };
    gl.bindVertexArray(made.faces);
    store(gl.ARRAY_BUFFER, mesh.vertices);
    store(gl.ELEMENT_ARRAY_BUFFER, mesh.triangles);
    describe([3, 3, 1], 7, 0);
    gl.bindVertexArray(made.lines);
    store(gl.ARRAY_BUFFER, mesh.lines);
    describe([3, 3], 6, 1);
    this.#uploaded.set(mesh, made);
    return made;
  }

  /**
   * The offset is found here in double precision, so that a model far from the origin does not shake.
   * @param {keyof Renderer["programs"]} name
   * @param {Vector} origin
   * @param {Colour} colour
   * @param {Layer} layer
   */
  #use(name, origin, colour, layer) {
    const { gl } = this;
    const { program, uniform } = this.programs[name];
    const { right, up, back } = axes();
    const { target, zoom, width, height } = camera;
    const offset = subtract(origin, target);
    gl.useProgram(program);
    gl.uniformMatrix3fv(uniform("turn"), true, [...right, ...up, ...back]);
    gl.uniform3f(
      uniform("offset"),
      dot(offset, right),
      dot(offset, up),
      dot(subtract(origin, this.#middle), back),
    );
    gl.uniform3f(uniform("stretch"), (2 * zoom) / width, (2 * zoom) / height, -1 / (DEPTH * this.#diagonal));
    gl.uniform4fv(uniform("colour"), colour);
    gl.depthMask(layer === "solid");
    gl.depthFunc(layer === "hidden" ? gl.GREATER : gl.LEQUAL);
    return uniform;
  }

  /**
   * @param {"faces" | "lines"} name
   * @param {Mesh} mesh
   * @param {Colour} colour
   * @param {Layer} layer
   * @param {Placed} placed
   */
  #useFor(name, mesh, colour, layer, { shift = ZERO, patch }) {
    const [{ gl, cut }, origin] = [this, add(mesh.origin, shift)];
    const uniform = this.#use(name, origin, colour, layer);
    gl.uniform4fv(
      uniform("plane"),
      cut ? [...cut.normal, cut.offset - dot(cut.normal, origin)] : [0, 0, 0, 1],
    );
    gl.uniform1i(uniform("kept"), patch ? (patch.inside ? 1 : -1) : 0);
    if (patch)
      gl.uniform3fv(
        uniform("boxes"),
        patch.boxes.flat().flatMap((corner) => subtract(corner, origin)),
      );
    return uniform;
  }

  /**
   * Draws one picture, and frees the meshes that it did not use.
   * @param {[Vector, Vector]} box Around the model.
   * @param {() => void} paint
   */
  draw([min, max], paint) {
    const { gl } = this;
    const [width, height] = [camera.width, camera.height].map((size) => Math.round(size * devicePixelRatio));
    if (gl.canvas.width !== width || gl.canvas.height !== height) Object.assign(gl.canvas, { width, height });
    [this.#middle, this.#diagonal] = [scale(add(min, max), 0.5), length(subtract(max, min))];
    gl.viewport(0, 0, width, height);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.BLEND);
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    paint();
    for (const [mesh, { faces, lines, buffers }] of this.#uploaded) {
      if (this.#used.has(mesh)) continue;
      for (const array of [faces, lines]) gl.deleteVertexArray(array);
      for (const buffer of buffers) gl.deleteBuffer(buffer);
      this.#uploaded.delete(mesh);
    }
    this.#used.clear();
  }

  /**
   * @param {Mesh} mesh
   * @param {Colour} colour
   * @param {Layer} layer
   * @param {Placed & {tint?: number, cuts?: number, face?: number}} options `tint` is the share of `colour`
   *   against the faces' own tones, `cuts` is added to the opacity of what is cut, and `face` draws only that one.
   */
  faces(mesh, colour, layer, { tint = 1, cuts = 0, face, ...placed } = {}) {
    const { gl } = this;
    const uniform = this.#useFor("faces", mesh, colour, layer, placed);
    gl.uniform1f(uniform("tint"), tint);
    gl.uniform1f(uniform("cuts"), cuts);
    gl.uniform3fv(uniform("tones"), TONES);
    // Solid faces step back furthest, so that blended faces and then edges show on the same surface.
    gl.polygonOffset((layer === "solid" ? 2.4 : 1.7) * devicePixelRatio, layer === "solid" ? 64 : 32);
    gl.bindVertexArray(this.#upload(mesh).faces);
    const [first, end] =
      face === undefined ? [0, mesh.triangles.length / 3] : [mesh.ends[face - 1] ?? 0, mesh.ends[face]];
    gl.drawElements(gl.TRIANGLES, 3 * (end - first), gl.UNSIGNED_INT, 12 * first);
  }

  /**
   * @param {Mesh} mesh
   * @param {Colour} colour
   * @param {Layer} layer
   * @param {Placed & {width?: number}} options
   */
  edges(mesh, colour, layer, { width = 1.3, ...placed } = {}) {
    const { gl } = this;
    const uniform = this.#useFor("lines", mesh, colour, layer, placed);
    gl.uniform2f(uniform("pixel"), 2 / camera.width, 2 / camera.height);
    gl.uniform1f(uniform("width"), width);
    gl.polygonOffset(0, 0);
    gl.bindVertexArray(this.#upload(mesh).lines);
    gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, mesh.lines.length / 6);
  }

  /**
   * Closes what the section has opened. A point of its plane is in material if an odd number of faces lie behind.
   * @param {[Mesh, Placed][]} pieces Together they bound a solid.
   * @param {Colour} colour
   * @param {number} slope Of the hatching.
   */
  cap(pieces, colour, slope = 1) {
    const { gl, cut } = this;
    if (!cut) return;
    gl.enable(gl.STENCIL_TEST);
    gl.disable(gl.DEPTH_TEST);
    gl.colorMask(false, false, false, false);
    gl.stencilFunc(gl.ALWAYS, 0, 1);
    gl.stencilOp(gl.KEEP, gl.KEEP, gl.INVERT);
    for (const [mesh, placed] of pieces) this.faces(mesh, colour, "visible", placed);
    gl.colorMask(true, true, true, true);
    gl.enable(gl.DEPTH_TEST);
    gl.stencilFunc(gl.EQUAL, 1, 1);
    gl.stencilOp(gl.ZERO, gl.ZERO, gl.ZERO);
    const { normal, offset } = cut;
    const uniform = this.#use(
      "cap",
      add(this.#middle, normal, offset - dot(normal, this.#middle)),
      colour,
      "solid",
    );
    const [x, y, z] = scale(normal, (DEPTH / 2) * this.#diagonal);
    gl.uniform3fv(uniform("sides"), [y, z, x, z, x, y]);
    gl.uniform1f(uniform("slope"), slope);
    gl.uniform1f(uniform("pitch"), HATCH * devicePixelRatio);
    gl.bindVertexArray(null);
    gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
    gl.disable(gl.STENCIL_TEST);
  }

  /**
   * @param {[Vector, Vector]} box
   * @param {Colour} colour
   */
  ground([min, max], colour) {
    const { gl } = this;
    const [x, y] = scale(add(min, max), 0.5);
    const pitch = 10 ** Math.round(Math.log10(this.#diagonal / 20));
    const uniform = this.#use("ground", [x, y, min[2]], colour, "visible");
    gl.uniform1f(uniform("reach"), 1.1 * this.#diagonal);
    gl.uniform1f(uniform("pitch"), pitch);
    gl.uniform2f(uniform("phase"), x % (5 * pitch), y % (5 * pitch));
    gl.uniform2f(uniform("halfSize"), max[0] - x, max[1] - y);
    gl.bindVertexArray(null);
    gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
  }
}
