// The programs that run on the graphics card.

const VIEW = `#version 300 es
uniform mat3 turn;
uniform vec3 offset;
uniform vec3 stretch;
vec3 place(vec3 point) { return (turn * point + offset) * stretch; }
`;

const OUTPUT = `#version 300 es
precision highp float;
uniform vec4 colour;
out vec4 result;
`;

// Leaves out what a section cuts away, and what lies inside or outside the boxes of a patch.
const CLIP = `
uniform vec4 plane;
uniform vec3 boxes[4];
uniform int kept;
in vec3 spot;
bool isIn(vec3 low, vec3 high) { return all(greaterThan(spot, low)) && all(lessThan(spot, high)); }
bool isClipped() {
  if (dot(plane.xyz, spot) > plane.w) return true;
  return kept != 0 && (isIn(boxes[0], boxes[1]) || isIn(boxes[2], boxes[3])) != (kept > 0);
}
`;

export const FACES = [
  `${VIEW}
layout(location = 0) in vec3 point;
layout(location = 1) in vec3 normal;
layout(location = 2) in float tone;
uniform vec3 tones[3];
uniform float cuts;
out float stress;
out vec3 facing;
out vec3 paint;
out vec2 screen;
out float upness;
out vec3 spot;
void main() {
  spot = point;
  facing = turn * normal;
  upness = normal.z;
  // A tone below zero is a colour of the face's own.
  int code = int(-tone) - 1;
  paint = tone < 0.0 ? vec3(code >> 16, (code >> 8) & 255, code & 255) / 255.0 : tones[max(int(tone), 0)];
  stress = tone == 2.0 ? cuts : 0.0;
  gl_Position = vec4(place(point), 1.0);
  screen = gl_Position.xy;
}`,
  `${OUTPUT}${CLIP}
uniform float tint;
in float stress;
in vec3 facing;
in vec3 paint;
in vec2 screen;
in float upness;
void main() {
  float side = gl_FrontFacing ? 1.0 : -1.0;
  vec3 n = normalize(facing) * side;
  vec3 key = normalize(vec3(-0.45, 0.62, 0.64));
  vec3 fill = normalize(vec3(0.8, -0.1, 0.6));
  vec3 light = vec3(0.31, 0.35, 0.42) + vec3(0.56, 0.53, 0.47) * max(dot(n, key), 0.0)
    + 0.17 * max(dot(n, fill), 0.0) + 0.14 * (0.5 + 0.5 * upness * side) + 0.04 * (screen.y - screen.x);
  float gloss = 0.13 * colour.a * pow(max(dot(n, normalize(key + vec3(0.0, 0.0, 1.0))), 0.0), 36.0);
  // A curved face has no edge at its outline, so it darkens where it turns away.
  float outline = smoothstep(0.0, 1.5 * fwidth(n.z) + 1e-4, abs(n.z));
  vec3 shaded = (mix(paint, colour.rgb, tint) * mix(light, vec3(1.0), 0.7 * (1.0 - colour.a)) + gloss) * mix(0.45, 1.0, outline);
  if (isClipped()) discard;
  result = vec4(mix(shaded, vec3(0.4, 0.85, 0.8) * light, 2.0 * stress), 1.0) * (colour.a + stress);
}`,
];

// Lines are quadrilaterals, since WebGL draws its own no wider than one device pixel.
export const LINES = [
  `${VIEW}
layout(location = 0) in vec3 start;
layout(location = 1) in vec3 end;
uniform vec2 pixel;
uniform float width;
out vec3 spot;
void main() {
  vec3 a = place(start), b = place(end);
  vec2 run = (b.xy - a.xy) / pixel;
  vec2 along = run / max(length(run), 1e-6);
  float far = float(gl_VertexID / 2), side = float(gl_VertexID % 2) * 2.0 - 1.0;
  vec2 corner = (vec2(-along.y, along.x) * side + along * (far - 0.5)) * 0.5 * width;
  spot = mix(start, end, far);
  gl_Position = vec4(mix(a, b, far) + vec3(corner * pixel, 0.0), 1.0);
}`,
  `${OUTPUT}${CLIP}
void main() {
  if (isClipped()) discard;
  result = vec4(colour.rgb, 1.0) * colour.a;
}`,
];

// A hatched square in the plane of a section. The stencil says where it shows.
export const CAP = [
  `${VIEW}
uniform vec3 sides[2];
void main() {
  vec2 corner = vec2(gl_VertexID / 2, gl_VertexID % 2) * 2.0 - 1.0;
  gl_Position = vec4(place(sides[0] * corner.x + sides[1] * corner.y), 1.0);
}`,
  `${OUTPUT}
uniform float pitch;
uniform float slope;
void main() {
  float line = smoothstep(0.75, 0.9, abs(2.0 * fract((gl_FragCoord.x - slope * gl_FragCoord.y) / pitch) - 1.0));
  result = vec4(colour.rgb * (1.0 - 0.22 * line), 1.0);
}`,
];

// A grid under the model that fades with distance, and a soft shadow of the model's box.
export const GROUND = [
  `${VIEW}
uniform float reach;
out vec2 spot;
void main() {
  spot = (vec2(gl_VertexID / 2, gl_VertexID % 2) * 2.0 - 1.0) * reach;
  gl_Position = vec4(place(vec3(spot, 0.0)), 1.0);
}`,
  `${OUTPUT}
uniform float reach;
uniform float pitch;
uniform vec2 phase;
uniform vec2 halfSize;
in vec2 spot;
float grid(float size) {
  vec2 cells = (spot + phase) / size;
  vec2 near = abs(fract(cells - 0.5) - 0.5) / fwidth(cells);
  return 1.0 - min(min(near.x, near.y), 1.0);
}
void main() {
  float fade = 1.0 - smoothstep(0.25, 1.0, length(spot) / reach);
  float lines = max(0.45 * grid(pitch), grid(5.0 * pitch)) * fade * colour.a;
  float inset = 0.6 * min(halfSize.x, halfSize.y);
  float outside = length(max(abs(spot) - halfSize + inset, 0.0)) - inset;
  float shadow = 0.3 * (1.0 - smoothstep(-0.03 * reach, 0.12 * reach, outside));
  result = vec4(colour.rgb * lines, lines + shadow);
}`,
];
