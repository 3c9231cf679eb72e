import type { CheckedBytes } from '../checksum.ts';
import type { BrickLayout } from '../grid/bricks.ts';
import type { FieldPage } from './field.ts';

/** Packs one field's pages for storage, keeping every bit. docs/storage.md describes the format. */
export interface PageCodec {
  /** Has read the page when it returns, though the bytes may come later. */
  encode(page: FieldPage): Promise<CheckedBytes>;
  decode(index: number, bytes: ArrayBuffer): FieldPage;
}

/** `sites` is the site table of a field whose values are the distances to its sources. */
export type OpenPageCodec = (layout: BrickLayout, sites?: Uint32Array<ArrayBuffer>) => PageCodec;
