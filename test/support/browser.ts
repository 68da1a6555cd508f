/** Debian's Chromium, without a screen and without traffic of its own. */
import { chromium } from "playwright-core";
import { needs } from "./workspace.ts";

const CHROMIUM = "/usr/bin/chromium";

const FLAGS = [
  "--headless",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** A browser that closes when the running test ends. The test is skipped where there is none, except in CI. */
export async function openBrowser(context) {
  needs(context, CHROMIUM);
  const browser = await chromium.launch({ executablePath: CHROMIUM, args: FLAGS });
  context.onTestFinished(() => browser.close());
  return browser;
}
