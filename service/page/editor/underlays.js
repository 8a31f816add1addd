// Reads a drawing or a photograph, and lays it under the draft.

import { post } from "../common/api.js";
import { MILLIMETRES, rounded } from "../common/format.js";
import { addPicture } from "../common/scenery.js";
import { bounds, moved, outline } from "../drawing/geometry.js";
import { draft } from "./draft.js";

const MOST_PIXELS = 1800; // along a photograph's longer side
const PATH_SIZE = 10_000; // to which a drawing is scaled, so that two decimals hold it
const USUAL_WIDTH = 200;

export const isPhotograph = ({ type }) => type.startsWith("image/") && !/svg|dxf/.test(type);
export const isDrawing = ({ name }) => /\.(dxf|svg)$/i.test(name);

/** What is drawn over it from now on counts as traced, unless the drawing has places of its own already. */
export async function layUnder(file, signal) {
  const underlay = await (isPhotograph(file) ? photograph(file) : drawing(file, signal));
  if (!draft.state.kind) draft.setKind("path");
  const isTraced = !draft.state.targets.length && !draft.problem.constraints?.keep_out && !draft.problem.struts;
  draft.change((state) => (state.underlay = { ...underlay, isTraced, units: state.problem.units ?? "mm" }), null, true);
}

/** It keeps its own coordinates, in the problem's unit. */
async function drawing(file, signal) {
  const body = new FormData();
  body.append("file", file);
  const { polylines, millimetres_per_unit: unit } = await post("outlines", body, signal);
  const [low, high] = bounds(polylines.flat());
  const extent = moved(high, low, -1);
  const longer = Math.max(...extent);
  const inPicture = (point) => moved([0, 0], moved(point, low, -1), PATH_SIZE / longer);
  const path = polylines.map((polyline) => outline(polyline.map(inPicture))).join("");
  const size = inPicture(high).map((side) => Math.max(side, 1));
  const scale = unit ? unit / MILLIMETRES[draft.problem.units ?? "mm"] : 1;
  return {
    picture: await addPicture({ name: file.name, size, path }),
    at: low.map((value) => rounded(value * scale)),
    width: rounded((size[0] * longer * scale) / PATH_SIZE),
    isToScale: Boolean(unit),
  };
}

async function photograph(file) {
  const bitmap = await createImageBitmap(file).catch(() => {
    throw new Error("The browser cannot read this picture. Save it as JPEG or PNG.");
  });
  const shrink = Math.min(1, MOST_PIXELS / Math.max(bitmap.width, bitmap.height));
  const size = [bitmap.width, bitmap.height].map((side) => Math.ceil(side * shrink));
  const canvas = Object.assign(document.createElement("canvas"), { width: size[0], height: size[1] });
  const context = Object.assign(canvas.getContext("2d"), { fillStyle: "white" });
  context.fillRect(0, 0, ...size);
  context.drawImage(bitmap, 0, 0, ...size);
  const picture = await addPicture({ name: file.name, size, image: canvas.toDataURL("image/jpeg", 0.85) });
  return { picture, at: [0, 0], width: USUAL_WIDTH, isToScale: false };
}
