import { defineBrowserProvider } from '@vitest/browser';
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { BrowserProvider, BrowserProviderOption, TestProject } from 'vitest/node';
import { requireBrowser } from './browsers.ts';

export type Preferences = Record<string, string | number | boolean>;

const PREFERENCES: Preferences = {
  'dom.webgpu.enabled': true,
  'gfx.webgpu.ignore-blocklist': true,
  'dom.max_script_run_time': 0,
  // No first-run tabs: they would put the tests in the background, where timers are throttled.
  'browser.aboutwelcome.enabled': false,
  'browser.preonboarding.enabled': false,
  'browser.shell.checkDefaultBrowser': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'datareporting.policy.dataSubmissionEnabled': false,
  'termsofuse.bypassNotification': true,
  // No background networking. The last two stop whatever the others miss: no name resolves but localhost.
  'app.normandy.enabled': false,
  'app.update.disabledForTesting': true,
  'browser.newtabpage.enabled': false,
  'browser.region.network.url': '',
  'browser.safebrowsing.downloads.enabled': false,
  'browser.safebrowsing.malware.enabled': false,
  'browser.safebrowsing.phishing.enabled': false,
  'browser.search.update': false,
  'datareporting.healthreport.uploadEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.getAddons.cache.enabled': false,
  'extensions.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.dns.disabled': true,
  'network.proxy.type': 0,
};

export interface FirefoxProcess {
  /** The end of what it has printed. */
  log: () => string;
  kill: () => Promise<void>;
}

/** Starts the installed Firefox: headless, with WebGPU, on a temporary profile. */
export function startFirefox(
  args: string[],
  preferences: Preferences,
  onCrash: (log: string) => void,
): FirefoxProcess {
  const executable = requireBrowser('firefox');
  const profile = mkdtempSync(join(tmpdir(), 'isofront-firefox-'));
  const lines = Object.entries({ ...PREFERENCES, ...preferences }).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
  );
  writeFileSync(join(profile, 'user.js'), lines.join(''));

  const child = spawn(executable, ['--headless', '--no-remote', '--profile', profile, ...args], {
    env: { ...process.env, MOZ_CRASHREPORTER_DISABLE: '1' },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  child.stderr.on('data', (text: Buffer) => (log = (log + String(text)).slice(-4000)));
  child.once('error', (error) => (log += error.message));
  child.once('close', () => {
    if (!child.killed) onCrash(log);
  });
  process.once('exit', () => child.kill('SIGKILL'));
  const closed = new Promise((resolve) => child.once('close', resolve));
  return {
    log: () => log,
    async kill() {
      // The profile is thrown away, so an orderly shutdown would only cost time.
      child.kill('SIGKILL');
      child.stderr.destroy();
      await closed;
      rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

/** Playwright drives only its own patched Firefox. Vitest needs no more than a page opened, so we do that. */
class SystemFirefox implements BrowserProvider {
  readonly name = 'system-firefox';
  readonly supportsParallelism = false;
  readonly #project: TestProject;
  #running?: FirefoxProcess;

  constructor(project: TestProject) {
    this.#project = project;
  }

  getCommandsContext(): Record<string, unknown> {
    return {};
  }

  async openPage(_session: string, url: string): Promise<void> {
    await this.close();
    const onCrash = (log: string) => this.#project.vitest.logger.error(`Firefox stopped by itself:\n${log}`);
    this.#running = startFirefox([url], {}, onCrash);
  }

  async close(): Promise<void> {
    const running = this.#running;
    this.#running = undefined;
    await running?.kill();
  }
}

/** A Vitest provider for the installed Firefox: headless, with WebGPU, on a temporary profile. */
export function systemFirefox(): BrowserProviderOption {
  return defineBrowserProvider({
    name: 'system-firefox',
    supportedBrowser: ['firefox'],
    providerFactory: (project) => new SystemFirefox(project),
  });
}
