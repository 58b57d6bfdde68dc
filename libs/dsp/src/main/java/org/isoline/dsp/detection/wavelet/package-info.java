/** The wavelet transforms that the studies' detection methods are built on. */
@NullMarked
package org.isoline.dsp.detection.wavelet;

import org.jspecify.annotations.NullMarked;
