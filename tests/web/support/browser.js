// Starts the system's Chromium: the one that $CHROMIUM names, or else the one on the PATH.
import fs from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';

function findChromium() {
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, name)),
  );
  const found = process.env.CHROMIUM ?? candidates.find((candidate) => fs.existsSync(candidate));
  if (!found) throw new Error('Chromium is not on the PATH; run "make deps", or set CHROMIUM');
  return found;
}

export const launchBrowser = () =>
  chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] });
