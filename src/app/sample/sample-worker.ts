import { createSampleFile } from './sample-file.ts';

postMessage(createSampleFile());
