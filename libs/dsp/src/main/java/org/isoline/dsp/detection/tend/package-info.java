/** The borders of a beat: QRS onset and end, T peak and T end. */
@NullMarked
package org.isoline.dsp.detection.tend;

import org.jspecify.annotations.NullMarked;
