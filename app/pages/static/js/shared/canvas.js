// The colours of the style sheet, and the few shapes that the map and the timeline share.

const style = getComputedStyle(document.documentElement);
const variable = (name) => style.getPropertyValue(`--${name}`).trim();
const NAMES = [
  ...["ink", "muted", "line", "surface", "wash", "town", "truck"],
  ...["accent", "accent-wash", "bad", "warn", "warn-wash"],
];

export const colours = Object.fromEntries(NAMES.map((name) => [name, variable(name)]));
export const tint = (number) => variable(`tint-${number}`);

const family = variable("font");
export const font = (size, weight = 400) => `${weight} ${size}px ${family}`;

/** A cleared context that draws in CSS pixels, and is sharp on dense screens. */
export function blank(canvas, width, height) {
  const ratio = Math.min(devicePixelRatio, 2);
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  }
  const pen = canvas.getContext("2d");
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return Object.assign(pen, { globalAlpha: 1, lineJoin: "round", textBaseline: "middle" });
}

export function disc(pen, x, y, radius, fill, outline) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  finish(pen, fill, outline);
}

export function box(pen, [x, y, width, height], radius, fill, outline) {
  pen.beginPath();
  pen.roundRect(x, y, width, height, radius);
  finish(pen, fill, outline);
}

function finish(pen, fill, outline) {
  pen.fillStyle = fill;
  if (fill !== "transparent") pen.fill();
  if (!outline) return;
  Object.assign(pen, { strokeStyle: outline, lineWidth: 1.5 });
  pen.stroke();
}

export function line(pen, points, colour, width = 1, dashes = null) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  if (dashes) pen.setLineDash(dashes);
  pen.stroke();
  if (dashes) pen.setLineDash([]);
}

export function write(pen, text, x, y, options = {}) {
  const { colour = colours.ink, size = 11, weight = 400, align = "left", halo, room } = options;
  Object.assign(pen, { font: font(size, weight), textAlign: align, fillStyle: colour });
  while (room && text.length > 2 && pen.measureText(text).width > room) {
    text = `${text.slice(0, -2)}…`;
  }
  if (halo) {
    Object.assign(pen, { strokeStyle: colours.surface, lineWidth: 3.5 });
    pen.strokeText(text, x, y);
  }
  pen.fillText(text, x, y);
}
