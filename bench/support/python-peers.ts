import { execFileSync } from 'node:child_process';
import type { Vec3 } from '../../src/core/grid/grid.ts';
import type { Truth } from './accuracy.ts';
import type { Scan } from './scans.ts';

export type PeerName = 'scikit-fmm' | 'SciPy' | 'cKDTree';

/** The time of each run, and the field at the checked nodes. */
interface PeerResult {
  seconds: number[];
  values: number[];
}

const PYTHON = process.env.ISOFRONT_PYTHON ?? '/usr/bin/python3';

/** Names the peers' versions, or says how to install them. */
export function peerVersions(): string {
  try {
    return execFileSync(PYTHON, ['bench/peers.py', '--version'], { encoding: 'utf8', stdio: 'pipe' }).trim();
  } catch (cause) {
    const message =
      `${PYTHON} cannot import the peers. Run "apt install python3-scikit-fmm python3-scipy", ` +
      'or set ISOFRONT_PYTHON to a Python that has scikit-fmm and SciPy.';
    throw new Error(message, { cause });
  }
}

export function runPeer(
  peer: PeerName,
  { path }: Pick<Scan, 'path'>,
  { grid, nodes }: Truth,
  runs: number,
): PeerResult {
  const input = JSON.stringify({ peer, path, grid, nodes, runs });
  return JSON.parse(execFileSync(PYTHON, ['bench/peers.py'], { input, encoding: 'utf8' })) as PeerResult;
}

/** Marches through the float32 file `speeds` into the float64 file `times`, and returns each run's seconds. */
export function runTravelPeer(request: {
  speeds: string;
  times: string;
  size: Vec3;
  source: Vec3;
  runs: number;
}): number[] {
  const input = JSON.stringify(request);
  return JSON.parse(execFileSync(PYTHON, ['bench/travel-peer.py'], { input, encoding: 'utf8' })) as number[];
}
