import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';

export type BrowserName = 'chromium' | 'firefox';

const BROWSERS = {
  chromium: {
    setting: 'ISOFRONT_CHROMIUM',
    commands: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'],
    application: '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  },
  firefox: {
    setting: 'ISOFRONT_FIREFOX',
    commands: ['firefox-esr', 'firefox'],
    application: '/Applications/Firefox.app/Contents/MacOS/firefox',
  },
};

/** Keeps Chromium off the network. With these flags alone it has no WebGPU adapter. */
export const CHROMIUM_FLAGS = ['--disable-background-networking', '--disable-component-update'];

/** WebGPU on SwiftShader. The last three are what lets it draw to a canvas. */
export const SWIFTSHADER_FLAGS = [
  '--enable-unsafe-webgpu',
  '--use-webgpu-adapter=swiftshader',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
];

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function placesOnPath(command: string): string[] {
  const file = process.platform === 'win32' ? `${command}.exe` : command;
  return (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, file));
}

/** The browser's executable, if installed. A setting wins over PATH, and a wrong one throws. */
export function findBrowser(name: BrowserName): string | undefined {
  const { setting, commands, application } = BROWSERS[name];
  const chosen = process.env[setting];
  if (!chosen) return [...commands.flatMap(placesOnPath), application].find(isExecutable);
  const path = [chosen, ...placesOnPath(chosen)].find(isExecutable);
  if (!path) throw new Error(`${setting} is "${chosen}", which is not an executable. Correct or unset it.`);
  return path;
}

/** The browser's executable. A missing browser is a failure, never a reason to skip. */
export function requireBrowser(name: BrowserName): string {
  const path = findBrowser(name);
  if (path) return path;
  throw new Error(`${name} is not on PATH. Run "npm test" to install it, or set ${BROWSERS[name].setting}.`);
}
