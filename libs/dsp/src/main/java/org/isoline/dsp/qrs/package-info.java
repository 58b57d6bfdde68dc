/** The QRS detectors. */
@NullMarked
package org.isoline.dsp.qrs;

import org.jspecify.annotations.NullMarked;
