// Starts the system's browsers: those that $CHROMIUM and $FIREFOX name, or else those on the PATH.
import fs from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';

function findBrowser(variable, names) {
  const candidates = names.flatMap((name) =>
    process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, name)),
  );
  const found = process.env[variable] ?? candidates.find((candidate) => fs.existsSync(candidate));
  if (!found)
    throw new Error(`${names[0]} is not on the PATH; run "make deps", or set ${variable}`);
  return found;
}

// The headless shell opens a page in half the time of the whole browser.
const CHROMIUMS = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome'];

export const launchBrowser = () =>
  chromium.launch({
    executablePath: findBrowser('CHROMIUM', CHROMIUMS),
    args: ['--disable-gpu', '--disable-quic'],
  });

/** Playwright drives only its own build of Firefox, so Puppeteer drives the system's. */
export async function launchFirefox() {
  const { launch } = await import('puppeteer-core');
  return launch({
    browser: 'firefox',
    executablePath: findBrowser('FIREFOX', ['firefox-esr', 'firefox']),
  });
}
