/** Finds pacing pulses, and takes them out of a signal. */
@NullMarked
package org.isoline.dsp.pacing;

import org.jspecify.annotations.NullMarked;
