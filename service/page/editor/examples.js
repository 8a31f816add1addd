// Requests to start from. The first of each kind is the one that the kind offers.

const OPEN = [null, null];
const BRACKET = { x: [-200, 60], y: [-60, 0] };
const STANCE = [50, 40, 30, 20, 10, 0, -10, -20, -30, -40, -50].map((x) => [x, 0]);
const STEP = [[-55, 10], [-35, 24], [0, 30], [35, 24], [55, 10]];
const forStanceAndStep = (stance, step) => [...STANCE.map(stance), ...STEP.map(() => step)];

const box = (x, y) => ({ x, y });
const LEVER = { task: "function", mechanism: "lever", units: "mm", tolerances: [0, 0], minimise: "input_force" };

/** The points of a graph that rests for a third of the turn. */
export const DWELL = Array.from({ length: 24 }, (_, step) => ({
  at: [15 * step, Number((40 * Math.sin((Math.PI * Math.max(step - 8, 0)) / 16) ** 2).toFixed(2))],
}));
export const HATCH = {
  ...LEVER,
  output_angles_deg: [0, 75],
  input: "crank_pin",
  masses: [{ link: "crank", kg: 24, at: [380, 15] }],
  struts: { spring: { between: ["ground", "crank"], closed: 285, stroke: 200, force: [100, 1200], progression: 1.35 } },
  constraints: {
    joints: {
      crank_pin: box([760, 760], [0, 0]),
      spring_base: box([40, 500], [-260, -40]),
      spring_end: box([80, 650], [-35, -35]),
    },
  },
};
export const TIPPER = {
  ...LEVER,
  output_angles_deg: [0, 45],
  input: "cylinder",
  masses: [{ link: "crank", kg: 1100, at: [950, 250] }],
  struts: { cylinder: { between: ["ground", "crank"], closed: 710, stroke: 500 } },
  constraints: {
    min_transmission_angle_deg: 20,
    joints: {
      crank_pin: box([2000, 2000], [0, 0]),
      cylinder_base: box([250, 1900], [-400, -120]),
      cylinder_end: box([300, 1800], [-60, -60]),
    },
  },
};
export const SUSPENSION = {
  units: "mm",
  points: [[-440, 30], [-442.5, 55], [-443.5, 80], [-443, 105], [-441, 130], [-437.5, 155], [-432.5, 180]],
  input: "shock",
  timing: { input_values: [210, 201.8, 193.3, 184.4, 175.1, 165.3, 155] },
  struts: { shock: { between: ["ground", "crank"], closed: 155, stroke: 55 } },
  minimise: "max",
  constraints: {
    output_pivot: box([-30, 25], [35, 100]),
    crank_pivot: box([-55, 30], [220, 310]),
    joints: {
      rocker_pin: box([-410, -360], [-10, 25]),
      crank_pin: box([-190, -80], [220, 340]),
      shock_base: box([20, 85], [60, 120]),
      shock_end: box([0, 110], [240, 340]),
    },
  },
};

export const EXAMPLES = [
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
    name: "Steady walker",
    problem: {
      mechanism: "six-bar",
      points: [...STANCE, ...STEP],
      closed: true,
      timing: { crank_angles_deg: forStanceAndStep((_, index) => 18 * index, null) },
      weights: forStanceAndStep(() => 1, 0.1),
      tolerances: forStanceAndStep(() => 0.75, 8),
      units: "mm",
      constraints: { envelope: { x: OPEN, y: [-1, null] }, ground_pivots: { x: OPEN, y: [50, null] }, max_length: 220 },
    },
  },
  {
    name: "Hood hinge",
    problem: {
      task: "motion",
      points: [[0, 0], [-10, 60], [-45, 110]],
      orientations_deg: [0, 25, 60],
      units: "mm",
      constraints: {
        full_rotation: false,
        ground_pivots: { x: [-260, -20], y: [-160, -20] },
        joints: { crank_pin: BRACKET, rocker_pin: BRACKET },
        keep_out: [[[-260, -160], [-110, -160], [-130, -80], [-170, -40], [-260, -40]]],
      },
    },
  },
  {
    // This and the film advance are after Buśkiewicz 2015.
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
    name: "Throttle",
    problem: {
      task: "function",
      timing: { crank_angles_deg: [0, 15, 30, 45, 60, 75, 90] },
      output_angles_deg: [0, 5, 12, 22, 36, 55, 80],
      minimise: "max",
      units: "mm",
      constraints: { full_rotation: false },
    },
  },
  { name: "Wiper", problem: { task: "stroke", swing_deg: 70, time_ratio: 1.15, units: "mm" } },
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
      bodies: [
        { link: "coupler", outline: [[-14, 5], [-11, 0], [11, 0], [14, 5], [12, 5], [10, 2], [-10, 2], [-12, 5]] },
      ],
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
  {
    name: "Quick-return ram",
    problem: { task: "stroke", mechanism: "crank-slider", travel: 80, time_ratio: 1.1, units: "mm" },
  },
];
