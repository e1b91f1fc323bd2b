// Two exercises from a graphics course, with one material.

const material = { ambient: [0.5, 0.4, 0.6], diffuse: [0.7, 0.8, 0.6], specular: [0.2, 0.3, 0.4], shininess: 1 };

export const exercises = {
  a: { material, scene: { ambient: 0, lights: [{ type: 'point', position: [1, 1, 1], attenuation: 'linear' }] } },
  b: {
    scene: {
      ambient: [1, 0, 0],
      lights: [{ type: 'point', position: [0, 0, 5], color: [1, 1, 0] }],
      objects: [{ type: 'plane', normal: [1, 1, 1], material }],
    },
  },
};
