import { createService, type Service } from '../../index.ts';

/** The page's one service. */
export const service: Promise<Service> = createService();
