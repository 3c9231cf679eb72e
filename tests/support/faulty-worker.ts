import '../../src/worker/main.ts';

/** Each plants one fault in the real platform, underneath the real worker. */
const FAULTS: Record<string, (value: number) => void> = {
  /** The adapter claims to be hardware, so the engine takes the hardware's kernel shape and sizes. */
  hardware() {
    const info = { isFallbackAdapter: false, architecture: '', device: '', description: '' };
    Object.defineProperty(GPUAdapter.prototype, 'info', { get: () => info });
  },
  /** The indirect dispatch with this number is invalid. */
  badDispatch(nth) {
    const dispatch = GPUComputePassEncoder.prototype.dispatchWorkgroupsIndirect;
    GPUComputePassEncoder.prototype.dispatchWorkgroupsIndirect = function (buffer, offset) {
      return dispatch.call(this, buffer, --nth === 0 ? 2 ** 20 : offset);
    };
  },
};

const planted = JSON.parse(decodeURIComponent(location.hash.slice(1))) as Record<string, number>;
for (const [name, value] of Object.entries(planted)) FAULTS[name](value);
