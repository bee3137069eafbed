/** A mistake that the user can mend. Its message is all that is shown. */
export class UsageError extends Error {}
