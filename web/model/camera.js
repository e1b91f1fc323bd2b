// The scene's camera, as the renderer defines it: from points to pixels and back, and its moves.
import { withDefaults } from './schema.js';
import {
  add,
  clamp,
  cross,
  dot,
  length,
  radians,
  rotate,
  scale,
  subtract,
  tidy,
  unit,
  round,
} from './vector.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Vector } from './vector.js' */
/** The fields of a camera that a move changes.
 * @typedef {{position?: Vector, look_at?: Vector, height?: number}} Look */

const POLE_MARGIN = 0.02; // radians; the view may never be parallel to `up`
const NEAREST = 0.02; // of the distance to the target

/** The part of a line where a linear function is not negative.
 * @param {number[][] | null} ends @param {(point: number[]) => number} inside */
function clipped(ends, inside) {
  const [a, b] = ends?.map(inside) ?? [-1, -1];
  if (!ends || !(a >= 0 || b >= 0)) return null;
  const crossing = add(ends[0], subtract(ends[1], ends[0]), a / (a - b));
  return [a < 0 ? crossing : ends[0], b < 0 ? crossing : ends[1]];
}

export class Camera {
  /** @param {Json} scene @param {{width: number, height: number}} size of the picture, in pixels */
  constructor(scene, size) {
    const camera = withDefaults('camera', scene?.camera);
    const look = subtract(camera.look_at, camera.position);
    this.size = size;
    /** @type {Vector} */
    this.position = camera.position;
    /** @type {Vector} */
    this.target = camera.look_at;
    this.distance = length(look);
    this.forward = unit(look);
    this.sky = length(cross(this.forward, unit(camera.up))) > 1e-6 ? unit(camera.up) : [0, 0, -1];
    this.right = unit(cross(this.forward, this.sky));
    this.up = cross(this.right, this.forward);
    this.isParallel = camera.type === 'orthographic';
    const span = camera.fov_axis === 'horizontal' ? size.width : size.height;
    this.pitch = this.isParallel
      ? camera.height / size.height
      : (2 * Math.tan(radians(camera.fov) / 2)) / span;
  }

  /** @param {Vector} point */
  depthOf(point) {
    return dot(subtract(point, this.position), this.forward);
  }

  /** How long a pixel is, in scene units, as far away as `point`. @param {Vector} point */
  pixelAt(point) {
    const depth = Math.max(Math.abs(this.depthOf(point)), NEAREST * this.distance);
    return this.pitch * (this.isParallel ? 1 : depth);
  }

  /** A point behind the camera lands on the side where it lies. @param {Vector} point */
  project(point) {
    const offset = scale(subtract(point, this.position), 1 / this.pixelAt(point));
    const { width, height } = this.size;
    return [width / 2 + dot(offset, this.right), height / 2 - dot(offset, this.up)];
  }

  /** The ends of a line on the screen, cut to what is in the picture; null if nothing is.
   * @param {Vector} from @param {Vector} to */
  segment(from, to) {
    const ahead = clipped([from, to], (point) => this.depthOf(point) - NEAREST * this.distance);
    /** @type {((pixel: number[]) => number)[]} */
    const edges = [
      ([x]) => x,
      ([, y]) => y,
      ([x]) => this.size.width - x,
      ([, y]) => this.size.height - y,
    ];
    return edges.reduce(clipped, ahead && ahead.map((point) => this.project(point)));
  }

  /** The move that shifts a point by some pixels, at its own depth.
   * @param {Vector} point @param {number[]} pixels */
  shift(point, [dx, dy]) {
    return scale(add(scale(this.right, dx), this.up, -dy), this.pixelAt(point));
  }

  /** The same, but kept level, as if the point slid over the floor. Seen edge on, a floor gives no
   * grip, and then this is `shift`. @param {Vector} point @param {number[]} pixels */
  slide(point, pixels) {
    const flat = this.shift(point, pixels);
    /** @param {Vector} p */
    const sight = (p) => (this.isParallel ? this.forward : unit(subtract(p, this.position)));
    const steepness = dot(sight(point), this.sky);
    if (Math.abs(steepness) < 0.08) return flat;
    const ray = sight(add(point, flat));
    const slope = steepness * Math.max(dot(ray, this.sky) / steepness, 0.25);
    const move = add(flat, ray, -dot(flat, this.sky) / slope);
    return add(move, this.sky, -dot(move, this.sky));
  }

  /** @param {Vector} point */
  tidy(point) {
    return tidy(point, this.distance / 2000);
  }

  /** @param {number[]} pixels @returns {Look} */
  orbit([dx, dy]) {
    const turn = Math.PI / this.size.width;
    const polar = Math.acos(clamp(-dot(this.forward, this.sky), -1, 1));
    const tilt = clamp(polar - dy * turn, POLE_MARGIN, Math.PI - POLE_MARGIN) - polar;
    const arm = rotate(subtract(this.position, this.target), this.right, tilt);
    return { position: this.tidy(add(this.target, rotate(arm, this.sky, -dx * turn))) };
  }

  /** Pans by some pixels, and comes `zoom` times closer. @param {number[]} pixels @returns {Look} */
  pan(pixels, zoom = 1) {
    const target = subtract(this.target, this.shift(this.target, pixels));
    const distance = this.isParallel ? this.distance : this.distance / zoom;
    const height = (this.pitch * this.size.height) / zoom;
    return {
      position: this.tidy(add(target, this.forward, -distance)),
      look_at: pixels.some(Boolean) ? this.tidy(target) : target,
      ...(this.isParallel && { height: round(height, height / 1000) }),
    };
  }
}

/** The size of the scene's own image. @param {Json} scene */
export function imageSize(scene) {
  const { width, height } = withDefaults('image', scene?.image);
  return { width: Math.max(1, width), height: Math.max(1, height) };
}
