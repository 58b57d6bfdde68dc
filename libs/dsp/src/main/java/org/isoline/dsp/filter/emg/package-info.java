/** Filters for muscle noise. */
@NullMarked
package org.isoline.dsp.filter.emg;

import org.jspecify.annotations.NullMarked;
