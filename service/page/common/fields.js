// What the service declares about constraints, objectives and a design's figures.

export const FIELDS = await (await fetch(new URL("../fields.json", import.meta.url))).json();
