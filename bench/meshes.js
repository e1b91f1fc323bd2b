// Where Embree overtakes our own hierarchy: the same mesh through each, whole process, two threads.
// Usage: node bench/meshes.js
import { blobFile } from './support/blob.js';
import { candelaJob, inTurns, peakMegabytes } from './support/jobs.js';
import { report } from './support/load.js';
import { meshStage } from './support/stages.js';

const pathTraced = (scene) => ({
  ...scene,
  image: { width: 640, height: 360, samples: 16 },
  render: { integrator: 'path' },
  lights: [],
  materials: { floor: {}, shiny: {} },
});

for (const triangles of [6e4, 25e4, 1e6, 4e6]) {
  const whitted = meshStage({ src: blobFile(triangles) });
  for (const [name, scene] of Object.entries({ whitted, path: pathTraced(whitted) })) {
    const jobs = ['1000000000', '1'].map((from) => candelaJob(scene, 2, { CANDELA_EMBREE_FROM: from }));
    const { time } = inTurns(jobs, 3);
    const [own, embree] = jobs.map((job, i) => `${time(i).toFixed(0)} ms, ${peakMegabytes(job).toFixed(0)} MB`);
    report(`${triangles.toLocaleString('en')} triangles, ${name}`, `own ${own}; Embree ${embree}`);
  }
}
