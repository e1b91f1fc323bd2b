// A stage in Tachyon's own format, whose space is left-handed.
import { tempFolder } from '../../tests/program/support/harness.js';
import { sub } from '../../tests/program/support/vectors.js';

const place = ([x, y, z]) => `${x} ${y} ${-z}`;
const color = (value) => (Array.isArray(value) ? value : [value, value, value]).join(' ');

const shapes = {
  sphere: ({ center, radius }) => [`SPHERE CENTER ${place(center)} RAD ${radius}`],
  plane: ({ point }) => [`PLANE CENTER ${place(point)} NORMAL 0 1 0`],
  mesh: ({ vertices, faces }) => faces.map((face) => `TRI ${face.map((number, i) => `V${i} ${place(vertices[number])}`).join(' ')}`),
};

const texture = ([name, { color: od, diffuse = 0.7, specular = 0, shininess = 32, reflect = 0 }]) =>
  `TEXDEF ${name} AMBIENT 0.1 DIFFUSE ${diffuse} SPECULAR ${reflect} OPACITY 1
   PHONG PLASTIC ${specular} PHONG_SIZE ${shininess} COLOR ${color(od)} TEXFUNC 0`;

/** The command that has Tachyon render a stage to out.png, and its folder. */
export function tachyonJob({ image, render, camera, background, lights, materials, objects }, threads) {
  const text = [
    `BEGIN_SCENE RESOLUTION ${image.width} ${image.height}`,
    `CAMERA ZOOM ${0.5 / Math.tan((camera.fov * Math.PI) / 360)} ASPECTRATIO 1 ANTIALIASING 0`,
    `RAYDEPTH ${render.max_depth} CENTER ${place(camera.position)}`,
    `VIEWDIR ${place(sub(camera.look_at, camera.position))} UPDIR 0 1 0 END_CAMERA`,
    `BACKGROUND ${color(background)}`,
    ...lights.map((light) => `LIGHT CENTER ${place(light.position)} RAD 0 COLOR ${color(light.color)}`),
    ...Object.entries(materials).map(texture),
    ...objects.flatMap((object) => shapes[object.type](object).map((line) => `${line} ${object.material}`)),
    'END_SCENE',
  ].join('\n');
  const flags = ['-numthreads', `${threads}`, '-shade_phong', '-format', 'PNG', '-o', 'out.png'];
  return { cwd: tempFolder({ 'scene.dat': text }), command: ['tachyon-nox', 'scene.dat', ...flags] };
}
