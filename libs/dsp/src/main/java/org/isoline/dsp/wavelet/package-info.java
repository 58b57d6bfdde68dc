/** Wavelets: the filter bank, and the continuous and dyadic transforms. */
@NullMarked
package org.isoline.dsp.wavelet;

import org.jspecify.annotations.NullMarked;
