import { createService, type Service } from '../../index.ts';

const asked = new URLSearchParams(location.search).get('engine');

/** The page's one service. `?engine=webgpu` or `?engine=cpu` overrides its choice of engine. */
export const service: Promise<Service> = createService({
  engine: asked === 'webgpu' || asked === 'cpu' ? asked : 'auto',
});
