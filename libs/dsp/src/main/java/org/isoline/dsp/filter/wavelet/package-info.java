/** The stationary wavelet transform as a stream, and its families. */
@NullMarked
package org.isoline.dsp.filter.wavelet;

import org.jspecify.annotations.NullMarked;
