import { signal } from '@preact/signals';

export const DEVICE_HASH = '#device';

/** Whether the address names the page that checks the device. */
export const onDevicePage = signal(location.hash === DEVICE_HASH);

addEventListener('hashchange', () => (onDevicePage.value = location.hash === DEVICE_HASH));
