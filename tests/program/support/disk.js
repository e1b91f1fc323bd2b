// A disk that is small enough to fill.
import { spawnSync } from 'node:child_process';
import { tempFolder } from './harness.js';

/** A prefix that runs a command with a new disk at `folder`, which no other process can see. */
export const onSmallDisk = (folder, mebibytes) => [
  ...['unshare', '--map-root-user', '--mount', 'sh', '-c'],
  ...[`mount -t tmpfs -o size=${mebibytes}m small "$0" && exec "$@"`, folder],
];

export function canMakeDisk() {
  const [unshare, ...trial] = [...onSmallDisk(tempFolder(), 1), 'true'];
  return spawnSync(unshare, trial).status === 0;
}
