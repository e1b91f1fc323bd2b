// Icons: one stroked path each, on a grid of 24.
import { svg } from './dom.js';

/** @param {number} x @param {number} y @param {number} rx */
const ring = (x, y, rx, ry = rx) =>
  `M${x - rx} ${y}a${rx} ${ry} 0 1 0 ${2 * rx} 0a${rx} ${ry} 0 1 0 ${-2 * rx} 0`;

const FRAME = 'M6 4h12a2 2 0 0 1 2 2v12a2 2 0 0 1-2 2H6a2 2 0 0 1-2-2V6a2 2 0 0 1 2-2z';
const RAYS =
  'M12 2.5v2M12 19.5v2M2.5 12h2M19.5 12h2M5.3 5.3l1.4 1.4M17.3 17.3l1.4 1.4M5.3 18.7l1.4-1.4M17.3 6.7l1.4-1.4';

/** @type {Record<string, string>} */
const PATHS = {
  // Parts of a scene, by record or by type.
  scene: `${ring(12, 12, 8.5)}${ring(12, 12, 3.7, 8.5)}M3.5 12h17`,
  camera:
    'M5 6.5h8.5a2 2 0 0 1 2 2v7a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2v-7a2 2 0 0 1 2-2zM15.5 10.5 21 7.5v9l-5.5-3',
  image: `${FRAME}${ring(9, 9.5, 1.4)}M5 19l9-7 6 5`,
  render: 'M3 19.5h18M4 5l8 14.5L20 5M15.8 6.3 20 5l1 4.3',
  light: `${ring(12, 12, 4)}${RAYS}`,
  directional:
    'M9 4 4 15M15 5 8.5 19.5M20.5 7 15 19M3.5 11.5 4 15l3.2-1.5M8 16l.5 3.5 3.2-1.5M14.5 15.5 15 19l3.2-1.5',
  spot: `M10 3.5h4L19.5 17M10 3.5 4.5 17${ring(12, 17.5, 7.5, 3)}`,
  area: 'M7 5h14l-4 6H3zM6 14.5l-1 4M11.5 14.5v5M17 14.5l1 4',
  sphere: `${ring(12, 12, 8.5)}M7.3 11A5 5 0 0 1 11 7.3`,
  plane: 'M7 7h10l4.5 10h-19zM12 7v10M5 11.5h14',
  box: 'M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9',
  cylinder: `${ring(12, 6.5, 7, 3)}M5 6.5v11a7 3 0 0 0 14 0v-11`,
  cone: `${ring(12, 17.5, 7.5, 3)}M4.7 16.8 12 3l7.3 13.8`,
  disc: `${ring(12, 12, 9, 5)}M12 12h.01`,
  torus: `${ring(12, 12, 9, 6)}M8 11c2 2 6 2 8 0M9.5 12c1.5-1.2 3.5-1.2 5 0`,
  quad: 'M8 5.5h13l-5 13H3z',
  triangle: 'M11 4l10 15H3z',
  mesh: 'M12 3l9 7-3.5 10.5h-11L3 10zM12 3v9.5L3 10M21 10l-9 2.5 5.5 8M12 12.5l-5.5 8',
  group: 'M4 8V4h4M16 4h4v4M20 16v4h-4M8 20H4v-4M9 9h6v6H9z',
  material: `${ring(12, 12, 8.5)}M6 18 18 6M10 20.2 20.2 10`,
  texture: `${FRAME}M12 4v16M4 12h16M12 8l4-4M15 12l5-5M4 17l5-5M8 20l4-4`,

  // Views and panels.
  terms: 'M17.5 7.5V5h-11l6 7-6 7h11v-2.5',
  explain: `${ring(12, 12, 7)}M12 2.5v5M12 16.5v5M2.5 12h5M16.5 12h5`,
  check: `${ring(12, 12, 8.5)}M8.2 12.3l2.7 2.7 5-5.5`,
  compare: `${FRAME}M12 2v20M12 9l5-5M12 15l8-8M13 20l7-7`,
  lesson:
    'M12 6.5c-2-1.6-5-2-8.5-1.5v13c3.5-.5 6.5 0 8.5 1.5 2-1.5 5-2 8.5-1.5V5C17 4.5 14 5 12 6.5v13',
  present: 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5',
  rays: 'M3 13h18M5 4l7 9 7-9M12 13l3 8',
  inspector: `M4 7.5h8M17 7.5h3M4 16.5h3M12 16.5h8${ring(14.5, 7.5, 2.5)}${ring(9.5, 16.5, 2.5)}`,
  outline: 'M9 6h11M9 12h11M9 18h11M4.5 6h.01M4.5 12h.01M4.5 18h.01',
  code: 'M9 4C5 4 8.5 12 4 12c4.5 0 1 8 5 8M15 4c4 0 .5 8 5 8-4.5 0-1 8-5 8',
  gallery: 'M4 4h6.5v6.5H4zM13.5 4H20v6.5h-6.5zM4 13.5h6.5V20H4zM13.5 13.5H20V20h-6.5z',
  beside: `${FRAME}M10.5 4v16`,
  below: `${FRAME}M4 14h16`,

  // Commands.
  move: 'M12 3v18M3 12h18M9.5 5.5 12 3l2.5 2.5M9.5 18.5 12 21l2.5-2.5M5.5 9.5 3 12l2.5 2.5M18.5 9.5 21 12l-2.5 2.5',
  rotate: 'M19.5 4.5v5h-5M19 9.5A7.7 7.7 0 1 0 19.3 14',
  scale: 'M4 12h8v8H4zM14 4h6v6M20 4l-6 6',
  unfold: 'M9.5 6l6 6-6 6',
  undo: 'M8.5 5 4 9.5 8.5 14M4 9.5h10.5a5 5 0 0 1 0 10H11',
  redo: 'M15.5 5 20 9.5 15.5 14M20 9.5H9.5a5 5 0 0 0 0 10H13',
  open: 'M3.5 17V7a2 2 0 0 1 2-2h3.7l2 2.5h7.3a2 2 0 0 1 2 2V17a2 2 0 0 1-2 2h-13a2 2 0 0 1-2-2z',
  recent: `${ring(12, 12, 8.5)}M12 7.5V12l3 2`,
  download: 'M12 4v11M7.5 10.5 12 15l4.5-4.5M4.5 16v2a2 2 0 0 0 2 2h11a2 2 0 0 0 2-2v-2',
  upload: 'M12 15V4M7.5 8.5 12 4l4.5 4.5M4.5 16v2a2 2 0 0 0 2 2h11a2 2 0 0 0 2-2v-2',
  link: 'M10.5 7.5l2-2a4.2 4.2 0 0 1 6 6l-2 2M13.5 16.5l-2 2a4.2 4.2 0 0 1-6-6l2-2M9.5 14.5l5-5',
  terminal: 'M5 7l5 5-5 5M12.5 17.5H19',
  theme: 'M20 14.2A8.3 8.3 0 1 1 9.8 4a6.8 6.8 0 0 0 10.2 10.2z',
  help: `${ring(12, 12, 8.5)}M9.6 9.7a2.5 2.5 0 1 1 3.7 2.2c-.9.5-1.3 1-1.3 1.8M12 16.6h.01`,
  more: `${ring(5, 12, 0.8)}${ring(12, 12, 0.8)}${ring(19, 12, 0.8)}`,
  add: 'M12 5v14M5 12h14',
  close: 'M6.5 6.5l11 11M17.5 6.5l-11 11',
  copy: 'M10.5 8.5h7a2 2 0 0 1 2 2v7a2 2 0 0 1-2 2h-7a2 2 0 0 1-2-2v-7a2 2 0 0 1 2-2zM15 5.5c-.3-.7-1-1-1.7-1H6.5a2 2 0 0 0-2 2v6.8c0 .7.3 1.4 1 1.7',
  delete: 'M4.5 7h15M9.5 7V4.5h5V7M6.5 7l.8 12.5h9.4L17.5 7M10.3 11v5M13.7 11v5',
  reset: 'M4.5 4.5v5h5M5 9.5A7.7 7.7 0 1 1 4.7 14',
  warning: 'M12 4l9 15.5H3zM12 10v4.5M12 17h.01',
  error: `${ring(12, 12, 8.5)}M12 7.5v5.5M12 16.3h.01`,
  wipe: 'M9 8l-4 4 4 4M15 8l4 4-4 4',
};

/** @type {Record<string, string>} */
const LIGHT_ICONS = { point: 'light', directional: 'directional', spot: 'spot' };

/** @param {string} name */
export const icon = (name) =>
  svg(
    'svg',
    { class: 'icon', viewBox: '0 0 24 24', 'aria-hidden': true },
    svg('path', { d: PATHS[name] }),
  );

/** The name of the icon for a part of the scene. @param {string} record @param {unknown} type */
export function iconOfPart(record, type) {
  const name = typeof type === 'string' && !(type in Object.prototype) ? type : '';
  if (record === 'light') return LIGHT_ICONS[name] ?? 'area';
  if (record === 'object') return name in PATHS ? name : 'box';
  return record;
}
