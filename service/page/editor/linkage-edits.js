// Changes to the user's own linkage: `{joints, links, slides, output}`. Each keeps its names consistent.

export function addJoint(linkage, point) {
  const name = freeName(linkage.joints, "pin");
  linkage.joints[name] = point;
  return name;
}

/** The first link is the crank, and its first joint goes on the ground. */
export function addLink(linkage, first, second) {
  if (linkage.links.crank) {
    linkage.links[freeName(linkage.links, "link")] = [first, second];
    return;
  }
  linkage.links.crank = [first, second];
  renameJoint(linkage, first, "crank_pivot");
  renameJoint(linkage, linkage.links.crank[1], "crank_pin");
  addToLink(linkage, "ground", "crank_pivot");
}

export function addToLink(linkage, link, joint) {
  linkage.links[link] = [...new Set([...(linkage.links[link] ?? []), joint])];
}

/** Puts a joint on the ground, or takes it off. The crank's joints stay as they are. */
export function togglePivot(linkage, joint) {
  if (joint === "crank_pivot" || joint === "crank_pin") return;
  const isPivot = linkage.links.ground?.includes(joint);
  if (isPivot) linkage.links.ground = linkage.links.ground.filter((other) => other !== joint);
  else addToLink(linkage, "ground", joint);
  renameJoint(linkage, joint, freeName(linkage.joints, isPivot ? "pin" : "pivot"));
  tidy(linkage);
}

/** An old tracer that joins nothing goes away. */
export function makeTracer(linkage, joint) {
  if (["tracer", "crank_pivot", "crank_pin"].includes(joint)) return;
  const holders = Object.values(linkage.links).filter((joints) => joints.includes("tracer"));
  if (holders.length === 1 && holders[0].length > 2) removeJoint(linkage, "tracer");
  renameJoint(linkage, joint, "tracer");
}

export function setSlide(linkage, joint, link, degrees) {
  linkage.slides = [...linkage.slides.filter((slide) => slide.joint !== joint), { joint, link, angle_deg: degrees }];
}

export function removeJoint(linkage, joint) {
  for (const [link, joints] of Object.entries(linkage.links))
    linkage.links[link] = joints.filter((other) => other !== joint);
  tidy(linkage);
}

export function removeLink(linkage, link) {
  delete linkage.links[link];
  tidy(linkage);
}

/** A joint that has the name already gives it up. */
function renameJoint(linkage, from, to) {
  if (from === to) return;
  if (to in linkage.joints) renameJoint(linkage, to, freeName(linkage.joints, "pin"));
  const renamed = (name) => (name === from ? to : name);
  linkage.joints = Object.fromEntries(Object.entries(linkage.joints).map(([name, at]) => [renamed(name), at]));
  for (const [link, joints] of Object.entries(linkage.links)) linkage.links[link] = joints.map(renamed);
  for (const slide of linkage.slides) slide.joint = renamed(slide.joint);
  linkage.output &&= renamed(linkage.output);
}

/** Removes what a removal has left hanging. */
function tidy(linkage) {
  for (const [link, joints] of Object.entries(linkage.links)) {
    const needsOneJoint = link === "ground" || linkage.slides.some((slide) => slide.link === link);
    if (joints.length < (needsOneJoint ? 1 : 2)) delete linkage.links[link];
  }
  const held = Object.values(linkage.links).flat();
  for (const joint of Object.keys(linkage.joints)) if (!held.includes(joint)) delete linkage.joints[joint];
  linkage.slides = linkage.slides.filter(({ joint, link }) => held.includes(joint) && link in linkage.links);
  if (!(linkage.output in linkage.links || held.includes(linkage.output))) delete linkage.output;
}

function freeName(taken, stem) {
  let number = 1;
  while (`${stem}_${number}` in taken) number++;
  return `${stem}_${number}`;
}
