package org.isoline.dsp.order;

import org.isoline.dsp.Chunk;

/**
 * A chunk as it comes in.
 *
 * @param end it is the recording's last
 * @param afterHole its sender knows that the samples missing before it will never come
 * @param origin the caller's own note of where it came from, handed back if it is rejected
 */
public record Arrival(Chunk chunk, boolean end, boolean afterHole, long origin) {}
