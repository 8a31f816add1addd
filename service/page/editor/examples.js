// Requests to start from.

export const EXAMPLES = [
  {
    name: "Walking foot",
    problem: {
      points: [
        [0, 0], [20, 0], [40, 0], [60, 0], [80, 0], [94, 5], [86, 17], [64, 26], [40, 29], [16, 26], [-6, 17], [-14, 5],
      ],
      closed: true,
      units: "mm",
    },
  },
  {
    // Case 5 of Valencia-Segura et al. 2021.
    name: "Figure eight",
    problem: {
      points: [
        [-24, 40], [-30, 41], [-34, 40], [-38, 36], [-36, 30], [-28, 29], [-21, 31], [-17, 32], [-8, 34], [3, 37],
        [10, 41], [17, 41], [26, 39], [28, 33], [29, 26], [26, 23], [17, 23], [11, 24], [6, 27], [0, 31],
      ],
      units: "mm",
    },
  },
  {
    name: "Hook, by any mechanism",
    problem: {
      mechanism: "any",
      points: [[-24, 40], [-30, 41], [-34, 40], [-38, 36], [-36, 30], [-28, 29]],
      units: "mm",
    },
  },
  {
    name: "Pusher at a steady speed",
    problem: {
      points: [[0, 0], [20, 0], [40, 0], [60, 0], [80, 0], [100, 0]],
      timing: { crank_angles_deg: [0, 30, 60, 90, 120, 150] },
      units: "mm",
    },
  },
  {
    name: "Tipping a tray",
    problem: {
      task: "motion",
      points: [[0, 0], [30, 25], [70, 35], [110, 25]],
      orientations_deg: [0, -10, -25, -45],
      units: "cm",
    },
  },
  {
    // This and the next are after Buśkiewicz 2015.
    name: "Level-luffing crane",
    problem: {
      task: "line",
      start: [0, 12],
      end: [5, 12],
      units: "m",
      constraints: {
        full_rotation: false,
        crank_pivot: { x: [-2, -2], y: [0, 0] },
        output_pivot: { x: [-7, 3], y: [0, 0] },
        envelope: { x: [-20, 20], y: [0, 15] },
        crank_sweep_deg: [18, 360],
      },
    },
  },
  {
    name: "Film advance",
    problem: {
      task: "line",
      mechanism: "slotted-link",
      start: [0, 0],
      end: [4, 0],
      units: "mm",
      constraints: { lengths: { crank: [0, 5], arm: [0, 10] }, crank_sweep_deg: [90, 360] },
    },
  },
];
