// Small scenes whose pixels can be worked out by hand.

/**
 * The middle pixel sees the ball at (0, 0, 1), where N = V = (0, 0, 1) and L = (0, 0.6, 0.8). So
 * N·L = R·V = 0.8, and I = Od·(0.1 + 0.5·0.8) + 0.25·0.8² = (0.66, 0.41, 0.285). With a field of
 * view of 90°, the picture is 2 high at a depth of 1, which is the lamp's.
 */
export const BALL = `{
  "name": "Ball",
  "image": {"width": 161, "height": 101},
  "camera": {"position": [0, 0, 3], "fov": 90},
  "lights": [
    {"type": "point", "name": "Lamp", "position": [0, 0.75, 2]} // above the eye
  ],
  "materials": {
    "clay": {"color": [1, 0.5, 0.25], "diffuse": 0.5, "specular": 0.25, "shininess": 2},
  },
  "objects": [
    {"type": "sphere", "name": "Ball", "material": "clay"},
    {"type": "box", "name": "Crate", "min": [2, -0.5, -1], "max": [3, 0.5, 0]}
  ]
}
`;
export const MIDDLE = [80, 50];
export const MIDDLE_BYTES = [168, 105, 73];

/**
 * The ball also mirrors a wall behind the eye and lets through one behind itself. Both glow with
 * 0.4, so reflection adds 0.25·0.4, and refraction, through two surfaces, 0.5·(0.1·Od + 0.5·0.4).
 */
export const GLASS = {
  image: { width: 161, height: 101 },
  camera: { position: [0, 0, 3], fov: 90 },
  render: { max_depth: 3 },
  lights: [{ type: 'point', name: 'Lamp', position: [0, 0.75, 2] }],
  materials: { glow: { ambient: 0.4, diffuse: 0 } },
  objects: [
    {
      type: 'sphere',
      name: 'Ball',
      material: {
        color: 0.5,
        diffuse: 0.5,
        specular: 0.25,
        shininess: 2,
        reflect: 0.25,
        transmit: 0.5,
      },
    },
    { type: 'plane', name: 'Near wall', point: [0, 0, 9], normal: [0, 0, 1], material: 'glow' },
    { type: 'plane', name: 'Far wall', point: [0, 0, -9], normal: [0, 0, 1], material: 'glow' },
  ],
};

export const pathTraced = (samples) =>
  BALL.replace(
    '"height": 101}',
    `"height": 101, "samples": ${samples}},\n  "render": {"integrator": "path"}`,
  );

/** The middle pixel's ray meets a slab of glass at 45°, at the origin, where the parasol hides the lamp. */
export const SLAB = {
  image: { width: 161, height: 101 },
  camera: { position: [0, 4, 4] },
  lights: [
    { type: 'point', name: 'Lamp', position: [0, 2, -0.6] },
    { type: 'directional', name: 'Sun', direction: [0, -1, 3] },
  ],
  objects: [
    {
      type: 'box',
      name: 'Slab',
      min: [-2, -1, -2],
      max: [2, 0, 2],
      material: { diffuse: 0.2, reflect: 0.2, transmit: 0.6 },
    },
    { type: 'sphere', name: 'Parasol', center: [0, 1, -0.3], radius: 0.2 },
  ],
};
