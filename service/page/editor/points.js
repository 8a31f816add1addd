// Edits of a problem's points that keep its crank angles and orientations in step with them.

function angleLists(problem) {
  const lists = [problem.timing?.crank_angles_deg, problem.orientations_deg];
  return lists.filter((angles) => Array.isArray(angles) && angles.length === problem.points.length);
}

/** Returns where the point went. A line has two ends, so a third point replaces the second. */
export function insertPoint(problem, index, point) {
  if (problem.task === "line" && problem.points.length >= 2) {
    problem.points[1] = point;
    return 1;
  }
  for (const angles of angleLists(problem)) {
    const [earlier, before = 0, after] = [angles[index - 2], angles[index - 1], angles[index]];
    angles.splice(index, 0, after === undefined ? 2 * before - (earlier ?? before) : (before + after) / 2);
  }
  problem.points.splice(index, 0, point);
  return index;
}

export function removePoint(problem, index) {
  for (const list of [...angleLists(problem), problem.points]) list.splice(index, 1);
}

/** A new shape, to which the old angles do not apply. */
export function replacePoints(problem, points, closed) {
  Object.assign(problem, { points, closed });
  delete problem.timing;
  delete problem.orientations_deg;
  setTask(problem, problem.task);
}

export function setTask(problem, task) {
  problem.task = task;
  if (task === "line" && problem.points.length > 2) {
    replacePoints(problem, [problem.points[0], problem.points.at(-1)], false);
  }
  if (task === "motion" && problem.orientations_deg?.length !== problem.points.length) {
    problem.orientations_deg = problem.points.map(() => 0);
  }
}
