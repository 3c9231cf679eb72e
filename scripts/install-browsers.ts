// Makes sure that the tests have their browsers: installs what is missing with apt, or says what to install.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { findBrowser } from '../tests/support/browsers.ts';

interface Need {
  /** The Debian package that meets it. */
  apt: string;
  advice: string;
  isMet: () => boolean;
}

/** Firefox has no software adapter of its own: on Linux it needs a Vulkan driver. */
function hasVulkanDriver(): boolean {
  if (process.platform !== 'linux' || process.env.VK_ICD_FILENAMES || process.env.VK_DRIVER_FILES)
    return true;
  const folders = ['/usr/share', '/usr/local/share', '/etc'].map((base) => `${base}/vulkan/icd.d`);
  return folders.some(
    (folder) => existsSync(folder) && readdirSync(folder).some((file) => /^lvp_/.test(file)),
  );
}

const NEEDS: Need[] = [
  {
    apt: 'chromium',
    advice: 'Chromium or Chrome: put it on PATH, or set ISOFRONT_CHROMIUM to its executable',
    isMet: () => Boolean(findBrowser('chromium')),
  },
  {
    apt: 'firefox-esr',
    advice: 'Firefox: put it on PATH, or set ISOFRONT_FIREFOX to its executable',
    isMet: () => Boolean(findBrowser('firefox')),
  },
  {
    apt: 'mesa-vulkan-drivers',
    advice: "lavapipe, Mesa's software Vulkan driver: install it, or set VK_DRIVER_FILES to another driver",
    isMet: hasVulkanDriver,
  },
];

function unmetNeeds(): Need[] {
  return NEEDS.filter((need) => !need.isMet());
}

function aptGet(...args: string[]): void {
  // Without a terminal nobody can type a password, so sudo must fail rather than wait.
  const sudo = process.getuid?.() === 0 ? [] : process.stdin.isTTY ? ['sudo'] : ['sudo', '-n'];
  const [command, ...rest] = [...sudo, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', ...args];
  spawnSync(command, rest, { stdio: 'inherit' });
}

const packages = unmetNeeds().map((need) => need.apt);
if (packages.length > 0 && !spawnSync('apt-get', ['--version']).error) {
  console.log(`Installing ${packages.join(', ')} for the tests.`);
  aptGet('update', '-qq');
  aptGet('install', '-y', '-qq', '--no-install-recommends', ...packages);
}

const missing = unmetNeeds();
if (missing.length > 0) {
  console.error('The tests need these, which could not be installed:');
  for (const { advice } of missing) console.error(`- ${advice}.`);
  console.error(`On Debian: sudo apt-get install ${missing.map((need) => need.apt).join(' ')}`);
  process.exitCode = 1;
}
