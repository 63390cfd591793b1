/** A failure that the user can mend. Its message names the cause and the remedy, and is shown with no stack trace. */
export class TocsinError extends Error {
  override name = 'TocsinError';
}
