// Finds a place for a new object: on the floor, apart from the others, and in view. It tries a grid
// of places around the camera's target, at a few sizes, and takes the one with the least wrong.
import { boxAround, cornersOf, cubeAt, isBetween, overlap, solidsOf } from './bounds.js';
import { Camera, imageSize } from './camera.js';
import { withDefaults } from './schema.js';
import { AXES, add, cross, dot, length, mean, round, scale, subtract } from './vector.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Box, Solid } from './bounds.js' */
/** @import { Vector } from './vector.js' */

const GRID = { reach: 9, step: 0.4 }; // steps to each side, and their length in sizes
const SHRINKINGS = [1, 0.7, 0.45, 0.3];
const SCENERY = 2.5; // a floor or a wall is this many sizes long and wide
const LEAST_DROP = 0.2; // of the camera's distance: a floor nearer to eye level is seen edge on
const COST = { unseen: 100, colliding: 50, hidden: 30, hiding: 15, shrinking: 3 };
const ROUND = ['sphere', 'cylinder', 'cone', 'disc'];

/** The world's axis, or its reverse, that is nearest to a direction. @param {Vector} direction
 * @param {Vector[]} axes */
const nearestAxis = (direction, axes = AXES) =>
  axes
    .flatMap((axis) => [axis, scale(axis, -1)])
    .reduce((best, axis) => (dot(axis, direction) > dot(best, direction) ? axis : best));

/** The least and the most that a box reaches along an axis. @param {Box} box @param {Vector} axis */
function spanAlong({ min, max }, axis) {
  const [a, b] = [dot(min, axis), dot(max, axis)];
  return a < b ? [a, b] : [b, a];
}

/** @param {Box} rectangle */
const areaOf = ({ min, max }) => (max[0] - min[0]) * (max[1] - min[1]);

/** The share of a rectangle that another covers. @param {Box} rectangle @param {Box} cover */
function covered(rectangle, cover) {
  const shared =
    Math.max(0, overlap(rectangle, cover, 0)) * Math.max(0, overlap(rectangle, cover, 1));
  return shared && shared / areaOf(rectangle);
}

export class Stage {
  /** @param {Json} scene */
  constructor(scene) {
    const camera = (this.camera = new Camera(scene, imageSize(scene)));
    const span = Math.min(camera.size.width, camera.size.height) * camera.pixelAt(camera.target);
    /** Of a new object, and the last digit that its numbers need. */
    this.size = Number((span / 4).toPrecision(2)) || 1;
    this.grain = this.size / 50;
    this.up = nearestAxis(withDefaults('camera', scene?.camera).up);
    this.front = nearestAxis(
      scale(camera.forward, -1),
      AXES.filter((axis) => !dot(axis, this.up)),
    );
    this.side = cross(this.up, this.front);

    /** A sky, or a room made of one box. @param {Box} box */
    const holdsEye = ({ min, max }) => camera.position.every((x, i) => min[i] < x && x < max[i]);
    /** @param {Box} box */
    const isWide = ({ min, max }) =>
      subtract(max, min).filter((x) => x > SCENERY * this.size).length > 1;
    const solids = solidsOf(scene?.objects, this.size).filter((solid) => !holdsEye(solid));
    this.solids = solids;
    this.scenery = solids.filter(isWide);
    this.outlines = solids
      .filter((solid) => !isWide(solid) && camera.depthOf(solid.min) > 0)
      .map((solid) => this.#outlineOf(solid));
  }

  /** Its rectangle in the picture. @param {Box} box */
  #outlineOf(box) {
    const { min, max } = boxAround(cornersOf(box).map((corner) => this.camera.project(corner)));
    return { min, max, depth: this.camera.depthOf(mean([box.min, box.max])) };
  }

  /** The least that any shape but a plane reaches along an axis. @param {Vector} axis */
  #leastAlong(axis) {
    return this.solids.reduce(
      (least, solid) =>
        solid.type === 'plane' ? least : Math.min(least, spanAlong(solid, axis)[0]),
      Infinity,
    );
  }

  /** Where a floor would be: under everything, and low enough to be seen. */
  #groundLevel() {
    const { position, target, distance } = this.camera;
    const [lowest, eye] = [this.#leastAlong(this.up), dot(position, this.up)];
    if (lowest < eye - this.size / 4) return lowest;
    return Math.min(dot(target, this.up) - this.size / 2, eye - LEAST_DROP * distance);
  }

  /** The height of the highest floor under a point, or -Infinity.
   * @param {Vector} point @param {number} size of what must fit on it */
  #floorUnder(point, size = 0) {
    const eye = dot(this.camera.position, this.up);
    /** @param {Solid} solid */
    const isUnder = (solid) => {
      const offsets = [this.side, this.front].map((axis) => {
        const [least, most] = spanAlong(solid, axis);
        return Math.abs(2 * dot(point, axis) - least - most) / (most - least - size);
      });
      const offset = ROUND.includes(solid.type) ? length(offsets) : Math.max(...offsets);
      return offsets.every((x) => x >= 0) && offset <= 1;
    };
    const tops = this.scenery.filter(isUnder).map((solid) => spanAlong(solid, this.up)[1]);
    return Math.max(...tops.filter((top) => top <= eye));
  }

  /** Points on the floors near the target; in a scene with none, on the ground level.
   * @param {number} size */
  #footholds(size) {
    const { target } = this.camera;
    const below = add(target, this.up, -dot(target, this.up));
    const offsets = Array.from(
      { length: 2 * GRID.reach + 1 },
      (_, i) => (i - GRID.reach) * GRID.step * this.size,
    );
    const points = offsets.flatMap((x) =>
      offsets.map((z) => add(add(below, this.side, x), this.front, z)),
    );
    const supported = points.flatMap((point) => {
      const height = this.#floorUnder(point, size);
      return height > -Infinity ? [add(point, this.up, height)] : [];
    });
    const ground = this.#groundLevel();
    return supported.length > 0 ? supported : points.map((point) => add(point, this.up, ground));
  }

  /** @param {Vector} middle @param {number} size */
  #costOf(middle, size) {
    const { camera, grain } = this;
    const outline = this.#outlineOf(cubeAt(middle, size));
    const picture = { min: [0, 0], max: [camera.size.width, camera.size.height] };
    const isUnseen =
      camera.depthOf(middle) < camera.distance / 2 ||
      this.scenery.some((solid) => isBetween(solid, camera.position, middle));
    const { min, max } = cubeAt(middle, size - grain);
    const isColliding = this.solids.some((solid) =>
      min.every((x, i) => x < solid.max[i] && solid.min[i] < max[i]),
    );
    let [hidden, hiding] = [0, 0];
    for (const other of this.outlines) {
      if (other.depth < outline.depth) hidden += covered(outline, other);
      else hiding += covered(other, outline);
    }
    return (
      COST.unseen * (isUnseen ? 1 : 1 - covered(outline, picture)) +
      COST.colliding * Number(isColliding) +
      COST.hidden * Math.min(hidden, 1) +
      COST.hiding * Math.min(hiding, 1) +
      COST.shrinking * (1 - size / this.size) +
      length(subtract(middle, camera.target)) / (4 * this.size)
    );
  }

  /** The best cube for a new object to fill. */
  vacancy(growth = 1) {
    const sizes = [...new Set([growth, ...SHRINKINGS])].map(
      (share) => 2 * round((share * this.size) / 2, this.grain),
    );
    const choices = sizes.flatMap((size) =>
      this.#footholds(size).map((foot) => {
        const middle = add(foot, this.up, size / 2);
        return { middle, size, cost: this.#costOf(middle, size) };
      }),
    );
    return choices.reduce((best, each) => (each.cost < best.cost ? each : best));
  }

  /** A floor under everything, or a wall behind it if the scene has its floor. */
  plane() {
    const { target } = this.camera;
    if (this.#floorUnder(target) === -Infinity) {
      return { point: scale(this.up, this.#groundLevel()), normal: this.up };
    }
    const back = Math.min(this.#leastAlong(this.front), dot(target, this.front) - 2 * this.size);
    return { point: scale(this.front, back - this.size), normal: this.front };
  }

  /** High up and towards the viewer, but in the picture, on the left and the right by turns.
   * @param {number} count of the lights so far */
  lamp(count) {
    const { camera } = this;
    const near = add(camera.target, camera.forward, -0.4 * camera.distance);
    const across = (count % 2 ? 1 : -1) * (0.3 - 0.07 * ((count >> 1) % 4));
    return add(near, camera.shift(near, [across * camera.size.width, -0.4 * camera.size.height]));
  }
}
