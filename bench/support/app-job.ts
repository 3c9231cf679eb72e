import type { Page } from 'playwright-core';

/** Chooses files in the app, starts their job, and waits for its final picture. */
export async function runJobInApp(page: Page, paths: string | string[]): Promise<void> {
  await page.locator('input[type=file]').first().setInputFiles(paths);
  await page.locator('button.primary:text-is("Start")').click();
  await page.locator('[data-picture=final], [role=alert]:not(:empty)').first().waitFor();
  await page.locator('.job[data-state=done], [role=alert]:not(:empty)').first().waitFor();
  const alerts = await page.locator('[role=alert]:not(:empty)').allTextContents();
  if (alerts.length > 0) throw new Error(`The app says: ${alerts.join(' ')}`);
}
