/** The materials and poses that this device has failed to draw instanced. They are drawn another way from then on. */

const reasons = new WeakMap<object, string>();

export const refusals = {
  /** Grows with each refusal, so that a frame without one need not look at each batch. */
  count: 0,
  /** Set when the frame that is being drawn lacks something, and must be drawn again. */
  spoiledFrame: false,
};

/** `spoilsFrame` says that nothing else can stand in for the subject before the frame's end. */
export function refuse(subject: object, reason: string, spoilsFrame: boolean): void {
  if (reasons.has(subject)) return;
  refusals.spoiledFrame ||= spoilsFrame;
  reasons.set(subject, reason);
  refusals.count++;
}

export function refusalOf(subject: object): string | undefined {
  return reasons.get(subject);
}
